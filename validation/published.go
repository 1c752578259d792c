package validation

import (
	"embed"
	"fmt"

	"github.com/gcalb/gcalb/inputs"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

//go:embed cases/he1d.toml cases/be1d-exponential.toml
//go:embed cases/dot2-unrestricted.toml cases/dot6.toml cases/hooke.toml
var publishedDecks embed.FS

// publishedTotal is the restricted Hartree-Fock energy of an isolated system, as others found it.
type publishedTotal struct {
	name, deck string
	overrides  []string
	// margin is 1e-6, or else what the source's own discretisation leaves.
	total, margin float64
	source        string
}

var publishedTotals = []publishedTotal{
	{"He in 1D", "he1d", nil, -2.2242045, 1e-5,
		"soft Coulomb; the test suite of Octopus, whose radius of 7 bohr raises the total"},
	{"Be in 1D", "be1d-exponential", nil, -6.7562020, 3e-5,
		"the interaction of Baker et al. (2015); the solver of pedersor/DFT_1d, extrapolated to zero spacing"},
	{"Dot of 2", "dot2-unrestricted", []string{"model.spin=restricted", "model.magnetization=", "model.occupation=2"}, 1.1417120, 1e-6,
		"two electrons in 2D, ω = 0.28; the data of xrf/sp-energies-qd"},
	{"Dot of 6", "dot6", nil, 20.7192147, 1e-6,
		"six electrons in 2D, ω = 1; the data of xrf/sp-energies-qd"},
	{"Hooke's atom", "hooke", nil, 2.0384388718, 1e-6,
		"ω = 1/2; arXiv:0802.2555"},
}

// problem panics on an error, as the decks and the overrides are part of the program.
func (row publishedTotal) problem() scf.Problem {
	text, err := publishedDecks.ReadFile("cases/" + row.deck + ".toml")
	if err != nil {
		panic(err)
	}
	deck, err := inputs.Parse(text, row.deck, "", row.overrides...)
	if err != nil {
		panic(err)
	}
	return deck.Problem
}

// planTotals solves each system by planewaves, and by GC-ALB those in 1D or, with full, all.
func planTotals(rows []publishedTotal, full bool) tablePlan {
	return func(p *planner) func() Table {
		runs := make([][]*job, len(rows))
		for i, row := range rows {
			problem, methods := row.problem(), []projector.Method{projector.Planewave}
			if full || len(problem.Model.Lengths) == 1 {
				methods = append(methods, projector.GCALB)
			}
			for _, method := range methods {
				problem.Projector.Method = method
				runs[i] = append(runs[i], p.work.add(fmt.Sprintf("%s method=%s", row.deck, method), problem))
			}
		}
		return func() Table {
			table := Table{Title: "Restricted Hartree-Fock totals of atoms and quantum dots, in hartree"}
			for i, row := range rows {
				table.addTotal(row, runs[i])
			}
			return table
		}
	}
}

func (t *Table) addTotal(row publishedTotal, runs []*job) {
	t.Notes = append(t.Notes, row.name+": "+row.source+".")
	limit := within(row.margin, row.total)
	limit.format = sevenPlaces
	for _, run := range runs {
		quantity := "by planewaves"
		if run.problem.Projector.Method == projector.GCALB {
			quantity = "by GC-ALB"
		}
		t.add(row.name, quantity, measure(func() float64 { return run.Result.Energy.Total }, run), row.total, limit)
	}
}
