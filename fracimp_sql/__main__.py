from fracimp_sql.cli import run

if __name__ == "__main__":
    run()
