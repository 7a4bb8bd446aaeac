int<lower=0, upper=1> has_neighbors;
vector<lower=0>[A] eigenvalues;   // of R, in the Leroux precision (1 - lambda) I + lambda R
matrix[A, A] eigenvectors;
int<lower=0> C;                   // covariates
vector[N * C] covariates;         // standardised
