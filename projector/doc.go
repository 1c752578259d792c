// Package projector finds the spectral projector of a Hamiltonian: by planewaves, or by
// discontinuous Galerkin (DG) on one of the adaptive local bases (ALB) of Li and Lin: the globally
// constructed (GC-ALB), the locally constructed (LC-ALB) or the optimal one.
//
// A DG method cuts the cell into elements, and integrates on each with Legendre-Gauss-Lobatto (LGL)
// points. Its work has two parts that know nothing of each other: building a basis, and solving in
// one. Exchange usually arrives as a low-rank term, the adaptively compressed exchange (ACE)
// operator. Eigenvectors on the grid come from the locally optimal block preconditioned conjugate
// gradient method (LOBPCG). SCF is the self-consistent field iteration that calls a [Solver].
//
// # Errors
//
// Each bound on an error has one name here:
//
//   - accuracy, [Settings.Accuracy]: the relative eigenvalue error of a final answer;
//   - state error, [Request.Tolerance]: what an eigensolver may leave of a state's error;
//   - solve residual, [Settings.Tolerance]: where a shifted linear solve of the filter stops;
//   - leak: how far the filter may be from one on the wanted levels, and from zero beyond its edge.
//
// A constant that is called empirical follows from no bound. Those of the DG methods set the cost of
// a final answer, whose error is estimated afterwards.
package projector
