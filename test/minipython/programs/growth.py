# A list may grow in place only where no other reference could tell.
def grown(n):
    xs = []
    for i in list(range(n)): xs = xs + [i]
    return xs

def first(xs): return xs[0]
def same(xs): return xs
def indirectly(xs): return later(xs)
def later(xs): return [same(xs)]
def stash(box, xs):
    box[0] = xs
    return 7
def poke(xs):
    xs[0] = xs[0] + 100
    xs = xs + [1]
    xs = xs + [2]
    xs[1] = -1
    return len(xs)
def step(i, xs, box):
    if i % 8 == 7: box[0] = xs
    return i

box = [None]
seen = []
for way in list(range(9)):
    xs = []
    xs = xs + []
    for i in list(range(3)): xs = xs + [i]
    other = None
    if way == 0: other = xs
    if way == 1: other = [xs]
    if way == 2: other = same(xs)
    if way == 3: other = indirectly(xs)
    if way == 4: other = None or xs
    if way == 5: xs = xs + [stash(box, xs)]
    if way == 6: xs = xs + [poke(xs), first(xs)]
    if way == 7: xs = xs + [xs]
    if way == 8: xs = xs + xs
    xs = xs + [9]
    xs[0] = "changed"
    print([xs, other, box])
    seen = seen + [xs]
print(seen)

xs = grown(3)
xs = xs + [3]
xs = xs + [4]
for x in xs:
    xs = xs + [x]
    xs[4] = 50
    print(x)
for xs in [seen[0], seen[1]]:
    xs = xs + [1]
    xs[1] = "mine"
print([xs, seen[0], seen[1]])

xs = []
for i in list(range(40)):
    xs = xs + [step(i, xs, box)]
    xs[0] = i
print([xs, box])

xs = 1
xs = xs + 2
print(xs)
