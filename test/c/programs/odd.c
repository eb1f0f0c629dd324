#include "odd.h"
#include <stdlib.h>

int stat_like(struct stat_like *out) { return out->size = 9; }
point middle(point a, point b) { return (point){(a.x + b.x) / 2, (a.y + b.y) / 2}; }
int match(struct event event, level in) { return event.kind + event.pair.b + in; }
int renamed(int n) { return n + 1; }
int (*chooser(int which, int fallback[2]))(int) { return fallback[which] ? abs : 0; }
