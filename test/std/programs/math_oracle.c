// For each line `name x y result`, prints how many ulps the result lies from what libm gives in extended precision.
#include <math.h>
#include <stdio.h>
#include <string.h>

static long double expected(const char *name, long double x, long double y) {
#define UNARY(f) if (!strcmp(name, #f)) return f##l(x);
#define BINARY(f) if (!strcmp(name, #f)) return f##l(x, y);
  UNARY(sqrt) UNARY(cbrt) UNARY(floor) UNARY(ceil) UNARY(round) UNARY(trunc)
  UNARY(exp) UNARY(log) UNARY(log2) UNARY(log10)
  UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan)
  BINARY(pow) BINARY(atan2) BINARY(hypot)
  return NAN;
}

static double ulps(double result, long double exact) {
  double rounded = exact;
  if (isnan(rounded) || isnan(result)) return isnan(rounded) && isnan(result) ? 0 : 1e9;
  if (!signbit(rounded) != !signbit(result)) return 1e9;
  if (isinf(rounded) || isinf(result) || exact == 0) return rounded == result ? 0 : 1e9;
  return fminl(1e9, fabsl(result - exact) / ldexpl(1, fmax(ilogbl(exact) - 52, -1074)));
}

int main(void) {
  char name[16];
  double x, y, result;
  while (scanf("%15s %lf %lf %lf", name, &x, &y, &result) == 4) printf("%.4f\n", ulps(result, expected(name, x, y)));
}
