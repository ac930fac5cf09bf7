import sys

from fracimp_sql.cli import main

if __name__ == "__main__":
    sys.exit(main())
