set preserve_insertion_order = {{ keep | literal }}
