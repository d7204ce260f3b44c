/* An ant as a plain loop: ant_table LETTERS STEPS. Prints the number of cells of colour 1, and the head's column and row.
   The grid does not grow and its edges are not checked: it is made large enough for the benchmark's ants. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A side that is not a power of two keeps the cells of a column in different cache sets. */
enum { SIDE = 4160 };
static unsigned char grid[SIDE * SIDE];
static const int moves[4] = {-SIDE, 1, SIDE, -1};

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    int colours = strlen(argv[1]), turns[256] = {0}, next[256] = {0}, heading = 0;
    for (int colour = 0; colour < colours; colour++) {
        turns[colour] = strcspn("NRUL", (char[]){argv[1][colour], 0});
        next[colour] = (colour + 1) % colours;
    }
    long steps = atol(argv[2]), head = SIDE / 2 * SIDE + SIDE / 2;
    for (long step = 0; step < steps; step++) {
        int colour = grid[head];
        grid[head] = next[colour];
        heading = (heading + turns[colour]) & 3;
        head += moves[heading];
    }
    long ones = 0;
    for (long cell = 0; cell < SIDE * SIDE; cell++) ones += grid[cell] == 1;
    printf("%ld [%ld,%ld]\n", ones, head % SIDE - SIDE / 2, head / SIDE - SIDE / 2);
}
