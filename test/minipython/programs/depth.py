def depth(n):
    if n == 0: return 0
    return 1 + depth(n - 1)

def length(cell):
    if cell == None: return 0
    return 1 + length(cell[1])

chain = None
for i in list(range(200000)):
    chain = [i, chain]
print(depth(200000))
print(length(chain))
