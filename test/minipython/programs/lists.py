xs = list(range(4))
alias = xs
copy = xs + []
for x in xs:
    if x + 1 < len(xs):
        xs[x + 1] = 100
    print(x)
print([x, alias, copy])
for x in xs:
    xs = []
    print(x)
for i in list(range(3)):
    i = i * 10
    print(i)
for i in list(range(-1)): print("never")
print(i)

grid = [[0] * 2] * 2
grid[0][1] = "shared"
print(grid)
print(len(list(range(100)) + list(range(50)) * 3))

ring = [1, 2]
ring[1] = ring
print(ring)
ring[0] = [ring, [ring]]
print([ring, ring])
print([ring == ring, [ring] == [ring], ring <= ring, ring != ring])
