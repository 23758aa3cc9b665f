"""What the profiles imply."""


def life_table_files():
    return []
