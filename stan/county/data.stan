// Flat vectors run through area-years (or years) first, then through ages or components.
int<lower=1> N;                               // observed area-years
int<lower=1> A;                               // areas
int<lower=1> T;                               // years, gaps included
int<lower=1, upper=2> S;                      // sexes
int<lower=1> X;                               // age groups
int<lower=1> K;                               // components
array[N] int<lower=1, upper=A> area;
array[N] int<lower=1, upper=T> year;
matrix[K, X] Y;
array[S] vector<lower=0>[N * X] deaths;       // may be fractional; with the lower bounds of suppressed counts
array[S] vector<lower=0>[N * X] population;   // zero where a cell says nothing
array[S] vector[K] mu_start;
real<lower=0> anchor;                         // draws a subgroup's mu towards mu_start; else zero

// Suppressed counts, of which a cell may hold several. For each in turn, and each of J values from
// its lower bound up: the log of that value's chance over the bound's, at a rate of 1.
int<lower=0> H;
int<lower=1> J;
array[H] int<lower=1, upper=S> hidden_sex;
array[H] int<lower=1, upper=N * X> hidden_cell;
vector[H * J] log_chances;

// Rough estimates and their precisions, which choose the coordinates: see guided_normal.
array[S] vector[N * X] rate_guess;
array[S] vector<lower=0>[N * X] rate_weight;
array[S] vector[N * K] beta_guess;
array[S] vector<lower=0>[N * K] beta_weight;
