// Starts as many threads as the argument says, and joins each before the next.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static void *successor(void *number) { return (char *)number + 1; }

int main(int argc, char **argv) {
  long sum = 0;
  for (long number = 0, count = atol(argv[argc - 1]); number < count; number++) {
    pthread_t thread;
    void *result;
    if (pthread_create(&thread, NULL, successor, (void *)number) != 0) return 1;
    pthread_join(thread, &result);
    sum += (long)result;
  }
  printf("%ld\n", sum);
}
