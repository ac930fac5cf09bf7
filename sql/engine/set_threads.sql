set threads = {{ threads | literal }}
