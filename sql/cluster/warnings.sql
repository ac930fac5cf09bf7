select topic, message from fi_partition.fi_warnings
