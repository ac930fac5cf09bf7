set preserve_insertion_order = {{ (not unordered) | literal }}
