package inputs_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// Solve a deck with one key changed. For a deck in a file, call inputs.Load.
func Example_solveADeck() {
	text, err := inputs.Example("hf1d")
	if err != nil {
		log.Fatal(err)
	}
	deck, err := inputs.Parse(text, "hf1d", ".", "projector.basis_per_element=10")
	if err != nil {
		log.Fatal(err)
	}
	result, err := scf.Solve(context.Background(), deck.Problem, scf.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if !result.Converged {
		log.Fatal(result.Advice)
	}
	fmt.Printf("%d basis functions, exchange energy %.6f\n", result.DOFs, result.Energy.Exchange)
	// Output: 80 basis functions, exchange energy -2.855999
}

// Run the SCF in a potential of your own, with no deck. One electron does not interact with itself
// in Hartree-Fock, so in the harmonic trap ω²x²/2 its energy is ω/2.
func Example_ownPotential() {
	const length, points, omega = 16.0, 96, 1.5
	trap := make([]float64, points)
	for i := range trap {
		x := float64(i)*length/points - length/2
		trap[i] = omega * omega * x * x / 2
	}
	kernel := hamiltonian.Kernel{Mu: 1, Epsilon0: 10}
	kernel.ZeroMode = kernel.ExactZeroMode()
	problem := scf.Problem{
		Model: hamiltonian.Model{
			Lengths:          []float64{length},
			Grid:             []int{points},
			Interacting:      true,
			States:           1,
			ExchangeFraction: 1,
			Kernel:           kernel,
			Potential:        trap,
		},
		Projector: projector.Settings{Method: projector.GCALB, Accuracy: 1e-7},
	}
	result, err := scf.Solve(context.Background(), problem, scf.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("converged: %t\n", result.Converged)
	fmt.Printf("total energy: %.6f\n", result.Energy.Total)
	fmt.Printf("exchange / Hartree: %.4f\n", result.Energy.Exchange/result.Energy.Electrostatic)
	// Output:
	// converged: true
	// total energy: 0.750000
	// exchange / Hartree: -1.0000
}
