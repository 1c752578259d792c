package scf_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// dimer returns two nuclei with a deck's defaults: full exchange, the exact zero mode, no net charge.
func dimer() scf.Problem {
	problem, err := scf.NewProblem(hamiltonian.Model{
		Lengths: []float64{16}, Grid: []int{64}, Interacting: true,
		Kernel: hamiltonian.Kernel{Mu: 1, Epsilon0: 4},
		Ions: []hamiltonian.Ion{
			{Charge: 1, Sigma: 0.7, Position: []float64{6}},
			{Charge: 1, Sigma: 0.7, Position: []float64{10}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	return problem
}

func solve(problem scf.Problem, options scf.Options) *scf.Result {
	result, err := scf.Solve(context.Background(), problem, options)
	if err != nil {
		log.Fatal(err)
	}
	if !result.Converged {
		log.Fatal(result.Advice)
	}
	return result
}

// contact is the term E = u/2 ∫ρ², with the potential uρ.
type contact struct{ u float64 }

func (t contact) Name() string { return fmt.Sprint("contact, u = ", t.u) }

func (t contact) Energy(state *hamiltonian.State) float64 {
	return t.u / 2 * floats.Dot(state.Density, state.Density) * state.Grid.Weight
}

func (t contact) AddTo(h *hamiltonian.Operator, state *hamiltonian.State) {
	floats.AddScaled(h.Local, t.u, state.Density)
}

func (contact) AddForces([][]float64, *hamiltonian.State) {}

// One electron does not interact with itself, so an attractive contact term alone binds it. That is
// the bright soliton of the Gross-Pitaevskii equation, with the energy -u²/24.
func Example_ownTerm() {
	problem, err := scf.NewProblem(hamiltonian.Model{
		Lengths: []float64{24}, Grid: []int{128}, Interacting: true, States: 1,
		Kernel: hamiltonian.Kernel{Mu: 1, Epsilon0: 100},
		Terms:  []hamiltonian.Term{contact{u: -3}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", solve(problem, scf.Options{}).Energy.Total)
	// Output: -0.375000
}

// shortRange is the 1D interaction K(x) = exp(-|x|/reach).
type shortRange struct{ reach float64 }

func (k shortRange) Name() string { return fmt.Sprint("exponential, reach = ", k.reach) }

func (k shortRange) At(g2 float64) float64 { return 2 * k.reach / (1 + g2*k.reach*k.reach) }

// A kernel of your own. In 1D the built-in kernel is an exponential too, which checks this one.
func Example_ownKernel() {
	own, builtIn := dimer(), dimer()
	form := shortRange{reach: 1}
	own.Model.Kernel = hamiltonian.Kernel{Form: form, ZeroMode: form.At(0)}
	builtIn.Model.Kernel = hamiltonian.Kernel{Mu: 1, Epsilon0: 2 * math.Pi, ZeroMode: 2}
	difference := solve(own, scf.Options{}).Energy.Total - solve(builtIn, scf.Options{}).Energy.Total
	fmt.Println(math.Abs(difference) < 1e-9)
	// Output: true
}

// damping is simple mixing, which keeps no history.
type damping struct{ steps *int }

func (m damping) Next(x, residual []float64) {
	floats.AddScaled(x, 0.5, residual)
	*m.steps++
}

func (damping) Shift() {}
func (damping) Reset() {}

// A mixer of your own for the inner loop's density.
func Example_ownMixer() {
	steps := 0
	own := solve(dimer(), scf.Options{NewMixer: func() mixing.Mixer { return damping{&steps} }})
	fmt.Println(steps > 0, math.Abs(own.Energy.Total-solve(dimer(), scf.Options{}).Energy.Total) < 1e-7)
	// Output: true true
}

// diagonalizer finds the states by writing out H and diagonalising it.
type diagonalizer struct{}

func (diagonalizer) Solve(_ context.Context, h *hamiltonian.Operator, request projector.Request) (*projector.Spectrum, error) {
	n := h.Grid.Size
	vectors, images := hamiltonian.NewBlock(n, n), hamiltonian.NewBlock(n, n)
	for i := range n {
		vectors.Set(i, i, 1)
	}
	h.Apply(images, vectors)
	matrix := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			matrix.SetSym(i, j, images.At(i, j))
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, true) {
		return nil, fmt.Errorf("no eigenvalues for order %d", n)
	}
	for i := range n {
		mat.Col(vectors.Row(i), i, eigen.RawQ())
	}
	return projector.NewSpectrum(h, eigen.Values(nil), vectors, request.States), nil
}

func (diagonalizer) Report() projector.Report {
	return projector.Report{Settings: projector.Settings{Method: "dense"}}
}

// A projector of your own in each inner step.
func Example_ownProjector() {
	own := solve(dimer(), scf.Options{NewProjector: func() projector.Solver { return diagonalizer{} }})
	fmt.Println(own.Method, math.Abs(own.Energy.Total-solve(dimer(), scf.Options{}).Energy.Total) < 1e-7)
	// Output: dense true
}
