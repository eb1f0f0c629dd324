# Calls and indexing: counts the ways to place eleven queens.
def is_safe(columns, row, column):
    for earlier in list(range(row)):
        other = columns[earlier]
        if other == column or other - column == row - earlier or column - other == row - earlier:
            return False
    return True

def count(columns, row):
    if row == len(columns):
        return 1
    total = 0
    for column in list(range(len(columns))):
        if is_safe(columns, row, column):
            columns[row] = column
            total = total + count(columns, row + 1)
    return total

print(count(list(range(11)), 0))
