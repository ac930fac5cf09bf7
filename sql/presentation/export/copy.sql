-- inputs: fi_export
copy (select * from fi_export) to {{ path | literal }} (format {{ format }})
