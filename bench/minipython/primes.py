# Appending by `+`: lists the primes by trial division.
def is_prime(n, primes):
    for p in primes:
        if p * p > n:
            return True
        if n % p == 0:
            return False
    return True

primes = []
for i in list(range(300000)):
    if is_prime(i + 2, primes):
        primes = primes + [i + 2]
print([len(primes), primes[len(primes) - 1]])
