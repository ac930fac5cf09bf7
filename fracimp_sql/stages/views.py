def create_all(db): pass
