package projector

// Method names a way to find the spectral projector.
type Method string

// The methods.
const (
	// GCALB is discontinuous Galerkin on the globally constructed adaptive local basis.
	GCALB Method = "gcalb"
	// Planewave is LOBPCG on the uniform grid.
	Planewave Method = "planewave"
	// LCALB is discontinuous Galerkin on the locally constructed adaptive local basis.
	LCALB Method = "lcalb"
	// Optimal is discontinuous Galerkin on the singular vectors of the exact projector's row blocks.
	Optimal Method = "optimal"
)

// Algorithm names a way to solve in a DG basis.
type Algorithm string

// The ways to solve in a basis.
const (
	// Diagonalize finds the eigenvectors, at a cost that grows as the cube of the system.
	Diagonalize Algorithm = "diagonalize"
	// Local finds local orbitals, at linear cost. It needs GC-ALB, a gap and no temperature.
	Local Algorithm = "local"
)

// Settings tune a method. A zero value is the default, or leaves the choice to the engine.
type Settings struct {
	// Method defaults to GCALB.
	Method Method
	// Solver is chosen by scf.Solve, from the size and the decay of the states. For New it defaults to Diagonalize.
	Solver Algorithm
	// Accuracy is the relative eigenvalue error Σ|δε| / Σ|ε| to aim for. The default is 1e-8.
	Accuracy float64
	// Elements and LGLPoints hold the elements, and each element's quadrature points, per axis.
	Elements, LGLPoints []int
	// BasisPerElement is n_b. Without it each element takes its own size from its singular values.
	BasisPerElement int
	// Poles is r, the number of the filter's poles in the upper half plane.
	Poles int
	// Gap is b₊ - b, the width of the filter's edge.
	Gap float64
	// Tolerance is the relative residual of the shifted linear solves.
	Tolerance float64
	// Oversampling is c, the random vectors beyond n_b. Nil means 5.
	Oversampling *int
	// Seed starts the random numbers. Nil means 1.
	Seed *uint64
}

// solveResidual returns the residual that the settings fix for the shifted solves, or zero.
func (s Settings) solveResidual() float64 { return s.Tolerance }
