# Small lists as nodes: builds and walks binary trees.
def build(depth):
    if depth == 0:
        return [None, None]
    return [build(depth - 1), build(depth - 1)]

def count(tree):
    if tree[0] == None:
        return 1
    return 1 + count(tree[0]) + count(tree[1])

kept = build(16)
total = 0
for turn in list(range(200)):
    total = total + count(build(13))
print([total, count(kept)])
