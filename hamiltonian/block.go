package hamiltonian

import "github.com/gcalb/gcalb/internal/dense"

// Block holds functions on the grid, one a row in C order: Row(i) views the i-th of Rows functions.
type Block = dense.Matrix
