// What a translation must get right, or say that it cannot.
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT (1 << 4)
#define MASK 0xff00u
#define BIG (-9223372036854775807LL - 1)
#define RATIO 0.1
#define SMALL 1.5f
#define LETTER 'a'
#define TITLE "a \"b\"\n${c}\xff" "d"
#define NOWHERE ((void *)-1)
#define TWICE(x) (2 * (x))
#define OPEN (
#define CALL getchar()
#define AFTER 3

enum colour { RED, GREEN = 5, BLUE };
typedef enum { LOW = -1, HIGH = 1 } level;
enum { HUGE_ONE = 0x80000000u };

typedef struct { float x, y; } point, *point_ref;
typedef int visitor(point, void *);
struct node { struct node *next; enum colour match; point corners[2][COUNT]; char name[7]; visitor *visit; FILE *log; };
struct event { int kind; union { int key; point place; struct { short a, b; } pair; }; long double *wide; };
struct flags { char before; unsigned a : 3, b : 7; short after; };
struct __attribute__((packed)) wire { uint8_t kind; uint32_t length; };
struct message { int length; char text[]; };
struct aligned { long double value; };
struct stat_like { int size; };

int stat_like(struct stat_like *out);
point middle(point a, point b);
int match(struct event event, level in);
int renamed(int) __asm__("other_name");
int (*chooser(int which, int fallback[2]))(int);
int sum(int count, ...);
int sum_list(int count, va_list list);
long double wide(void);
int by_value(struct flags flags);
static inline int inlined(void) { return 1; }
extern int counter;
