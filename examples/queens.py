# Mini-Python: counts the ways to place n queens on an n by n board, and shows one of them.

def is_safe(queens, column):
    row = len(queens)
    for above in list(range(row)):
        gap = queens[above] - column
        if gap == 0 or gap == row - above or gap == above - row:
            return False
    return True

def solutions(n, queens):
    if len(queens) == n:
        return [queens]
    found = []
    for column in list(range(n)):
        if is_safe(queens, column):
            found = found + solutions(n, queens + [column])
    return found

for n in [4, 6, 8]:
    print([n, len(solutions(n, []))])

for column in solutions(8, [])[0]:
    print(". " * column + "Q" + " ." * (7 - column))
