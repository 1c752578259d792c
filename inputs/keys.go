package inputs

import (
	"slices"
	"strings"
	"sync"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/source"
	"github.com/gcalb/gcalb/mixing"
	"github.com/gcalb/gcalb/projector"
	"github.com/gcalb/gcalb/scf"
)

// key is a row of the table that drives parsing, checks, suggestions, Settings and Keys.
type key struct {
	name, help string
	domain     domain
	// fallback is the default that this package applies. The engine's own defaults are not repeated here.
	fallback any
	// needs is what the model must have for the key to be of use.
	needs feature
	// methods lists the methods that use the key. Nil means all.
	methods []projector.Method
	// field points to the part of a problem that holds the value as it is. It is nil for the keys
	// that units, cell.repeat or a file stand between.
	field func(*scf.Problem) any
}

// feature is a part of the Hamiltonian that some models lack.
type feature int

const (
	interaction feature = iota + 1
	exchange
	images
	freeExchangeShare
)

const (
	hartreeFock = "hartree-fock"
	kohnSham    = "kohn-sham"
	linear      = "linear"
)

var (
	filtered      = []projector.Method{projector.GCALB}
	discontinuous = []projector.Method{projector.GCALB, projector.LCALB, projector.Optimal}
	gaussianWidth = realNumber(1e-6, source.MaxLength)
	relativeError = realNumber(1e-16, 0.5)
)

var keys = []key{
	{name: "title", help: "free text", domain: anyText},

	{name: "cell.lengths", help: "the sides of the cell", domain: cellSides},
	{name: "cell.lattice", help: "the cell's vectors as rows, in place of cell.lengths", domain: latticeVectors},
	{name: "cell.boundary", help: "whether the cell has periodic images", domain: choice(periodic, isolated)},
	{name: "cell.grid", help: "planewaves per axis", domain: perAxis(perCell(maxGridPoints))},
	{name: "cell.cutoff", help: "the grid, by the kinetic energy in hartree that it must hold", domain: realNumber(1e-12, source.MaxMagnitude)},
	{name: "cell.repeat", help: "copies of the cell per axis", domain: perAxis(wholeNumber(1, maxRepeat))},
	{name: "cell.kpoints", help: "k-points per axis, on a mesh through Γ", domain: perAxis(wholeNumber(1, maxRepeat))},
	{name: "cell.units", help: "the unit of lengths, positions and widths", domain: choice("bohr", "angstrom"), fallback: "bohr"},

	{name: "model.kind", help: "self-consistent, or one fixed Hamiltonian", domain: choice(hartreeFock, kohnSham, linear)},
	{name: "model.functional", help: "the exchange-correlation functional", needs: interaction,
		domain: choice(noFunctional, hamiltonian.LDA, hamiltonian.PBE, hamiltonian.PBE0, hamiltonian.HSE06)},
	{name: "model.states", help: "the trace of the projector", domain: perCell(maxStates)},
	{name: "model.electrons", help: "the number of electrons, in place of model.states", domain: perCell(2 * maxStates)},
	{name: "model.charge", help: "the net charge, in place of model.states", domain: realNumber(-2*maxStates, 2*maxStates)},
	{name: "model.spin", help: "whether each spin has its own orbitals", domain: choice(restricted, unrestricted), needs: interaction},
	{name: "model.magnetization", help: "N↑ - N↓ of an unrestricted model", domain: realNumber(-maxStates, maxStates), needs: interaction},
	{name: "model.empty_states", help: "empty levels to report, under the full operator", domain: wholeNumber(0, maxStates), fallback: 0,
		field: func(p *scf.Problem) any { return &p.Model.EmptyStates }},
	{name: "model.window", help: "take the states in this energy interval (linear only)", domain: energyWindow},
	{name: "model.occupation", help: "electrons per state: 1 spinless, 2 closed shell", domain: wholeNumber(1, 2),
		field: func(p *scf.Problem) any { return &p.Model.Occupation }},
	{name: "model.kinetic", help: "c in the kinetic term -cΔ", domain: realNumber(1e-12, source.MaxMagnitude), fallback: 0.5,
		field: func(p *scf.Problem) any { return &p.Model.Kinetic }},
	{name: "model.exchange_fraction", help: "the share α of exchange; 0 gives reduced Hartree-Fock",
		domain: realNumber(0, 1), fallback: 1.0, needs: freeExchangeShare,
		field: func(p *scf.Problem) any { return &p.Model.ExchangeFraction }},
	{name: "model.temperature", help: "the Fermi-Dirac temperature in hartree",
		domain: realNumber(0, 1e6), fallback: 0.0, needs: interaction,
		field: func(p *scf.Problem) any { return &p.Model.Temperature }},

	{name: "kernel.form", help: "the interaction", domain: choice(yukawa, coulomb, softCoulomb), fallback: yukawa, needs: interaction},
	{name: "kernel.softening", help: "a in the soft Coulomb kernel 1/√(r² + a²), in bohr", domain: gaussianWidth, fallback: 1.0, needs: interaction},
	{name: "kernel.mu", help: "the screening μ in 1/bohr; 0 gives the Coulomb kernel in 3D",
		domain: realNumber(0, 1e6), fallback: 0.0, needs: interaction,
		field: func(p *scf.Problem) any { return &p.Model.Kernel.Mu }},
	{name: "kernel.epsilon0", help: "the permittivity ε0", domain: realNumber(1e-12, source.MaxMagnitude), fallback: 1.0, needs: interaction,
		field: func(p *scf.Problem) any { return &p.Model.Kernel.Epsilon0 }},
	{name: "kernel.zero_mode", help: "the kernel at G = 0",
		domain: choice("exact", "drop", "madelung").orNumber(-source.MaxMagnitude, source.MaxMagnitude), needs: images},
	{name: "kernel.neutralize", help: "a uniform background cancels the cell's net charge", domain: yesOrNo, fallback: false, needs: images,
		field: func(p *scf.Problem) any { return &p.Model.Kernel.Neutralize }},

	{name: "wells.depth", help: "the potential at the centre, in hartree; negative attracts", domain: realNumber(-source.MaxMagnitude, source.MaxMagnitude)},
	{name: "wells.sigma", help: "the Gaussian's width", domain: gaussianWidth},
	{name: "wells.positions", help: "the centres", domain: positionList},
	{name: "wells.fractions", help: "the centres in units of the lattice vectors, in place of positions", domain: positionList},

	{name: "nuclei.charge", help: "the charge of each nucleus", domain: realNumber(1e-12, 1e6)},
	{name: "nuclei.sigma", help: "the Gaussian's width; 0 is a point", domain: gaussianWidth.orZero()},
	{name: "nuclei.positions", help: "the centres", domain: positionList},
	{name: "nuclei.fractions", help: "the centres in units of the lattice vectors, in place of positions", domain: positionList},
	{name: "nuclei.fixed", help: "whether relax leaves these nuclei in place", domain: yesOrNo},

	{name: "atoms.element", help: "the chemical symbol", domain: chemicalElement},
	{name: "atoms.positions", help: "the centres", domain: positionList},
	{name: "atoms.fractions", help: "the centres in units of the lattice vectors, in place of positions", domain: positionList},
	{name: "atoms.pseudopotential", help: "a file of GTH pseudopotentials in CP2K's format", domain: anyText},
	{name: "atoms.pseudopotential_name", help: "the entry to take, such as GTH-PADE-q1", domain: anyText},
	{name: "atoms.fixed", help: "whether relax leaves these atoms in place", domain: yesOrNo},

	{name: "structure.file", help: "an extended XYZ file with atoms and, if it has a Lattice, the cell", domain: anyText},
	{name: "potential.file", help: "a potential on the grid, as .npy or text, added to the wells", domain: anyText},
	{name: "potential.formula", help: "a potential in hartree, as an expression of x, y and z", domain: anyText},

	{name: "projector.method", help: "how the spectral projector is found",
		domain: choice(projector.GCALB, projector.Planewave, projector.LCALB, projector.Optimal),
		field:  func(p *scf.Problem) any { return &p.Projector.Method }},
	{name: "projector.solver", help: "eigenvectors, or local orbitals at linear cost", domain: choice(projector.Diagonalize, projector.Local),
		methods: filtered, field: func(p *scf.Problem) any { return &p.Projector.Solver }},
	{name: "projector.accuracy", help: "the relative eigenvalue error to aim for", domain: relativeError,
		field: func(p *scf.Problem) any { return &p.Projector.Accuracy }},
	{name: "projector.elements", help: "elements per axis", domain: perAxis(perCell(maxElements)), methods: discontinuous},
	{name: "projector.basis_per_element", help: "basis functions per element, n_b", domain: wholeNumber(1, 10_000), methods: discontinuous,
		field: func(p *scf.Problem) any { return &p.Projector.BasisPerElement }},
	{name: "projector.lgl_points", help: "quadrature points per axis of an element", domain: perAxis(wholeNumber(2, 10_000)), methods: discontinuous},
	{name: "projector.poles", help: "the filter's poles in the upper half plane, r", domain: wholeNumber(1, 64), methods: filtered,
		field: func(p *scf.Problem) any { return &p.Projector.Poles }},
	{name: "projector.gap", help: "the width of the filter's edge, in hartree", domain: realNumber(1e-12, source.MaxMagnitude), methods: filtered,
		field: func(p *scf.Problem) any { return &p.Projector.Gap }},
	{name: "projector.tolerance", help: "the relative residual of the shifted solves", domain: relativeError, methods: filtered,
		field: func(p *scf.Problem) any { return &p.Projector.Tolerance }},
	{name: "projector.oversampling", help: "random vectors beyond the basis size", domain: wholeNumber(0, 10_000), methods: filtered,
		field: func(p *scf.Problem) any { return &p.Projector.Oversampling }},
	// The seed stays below 2⁵³, so that it is exact as a float64, here and in a reader of the JSON result.
	{name: "projector.seed", help: "the random seed", domain: wholeNumber(0, 1e15),
		field: func(p *scf.Problem) any { return &p.Projector.Seed }},

	{name: "scf.exchange", help: "the exchange operator, compressed or full", domain: choice(scf.ACE, scf.Full), needs: exchange,
		field: func(p *scf.Problem) any { return &p.SCF.Exchange }},
	{name: "scf.outer", help: "the outer iteration", domain: choice(scf.DIIS, scf.FixedPoint), needs: exchange,
		field: func(p *scf.Problem) any { return &p.SCF.Outer }},
	{name: "scf.tolerance", help: "the relative change of the exchange energy at convergence", domain: relativeError, needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.Tolerance }},
	{name: "scf.inner_tolerance", help: "the relative density residual that ends an inner loop", domain: relativeError, needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.InnerTolerance }},
	{name: "scf.max_outer", help: "the most outer steps", domain: wholeNumber(1, 1e6), needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.MaxOuter }},
	{name: "scf.max_inner", help: "the most inner steps in an outer step", domain: wholeNumber(1, 1e6), needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.MaxInner }},
	{name: "scf.stability", help: "test the converged state, and descend if it is a saddle",
		domain: choice(scf.FollowInstability, scf.CheckStability, scf.SkipStability), needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.Stability }},
	{name: "scf.starts", help: "independent starts, of which the lowest is kept", domain: wholeNumber(1, 1000), needs: interaction,
		field: func(p *scf.Problem) any { return &p.SCF.Starts }},

	{name: "mixing.beta", help: "the Anderson step", domain: realNumber(1e-6, 1), needs: interaction,
		field: func(p *scf.Problem) any { return &p.Mixing.Beta }},
	{name: "mixing.history", help: "the Anderson depth; 1 is simple mixing", domain: wholeNumber(1, 1000), needs: interaction,
		field: func(p *scf.Problem) any { return &p.Mixing.History }},
	{name: "mixing.preconditioner", help: "the filter on density residuals", domain: choice(mixing.None, mixing.Kerker), needs: interaction,
		field: func(p *scf.Problem) any { return &p.Mixing.Preconditioner }},
}

// Key describes a key of the deck.
type Key struct {
	// Name is the full name, such as "scf.outer" or "wells.depth".
	Name string
	// Help says what the key means, and Allowed which values it takes.
	Help, Allowed string
	// Choices holds the words that the key takes, if it takes any.
	Choices []string
}

// Keys returns every key, in the order of the manual.
func Keys() []Key {
	described := make([]Key, len(keys))
	for i, k := range keys {
		described[i] = Key{Name: k.name, Help: k.help, Allowed: k.domain.allowed, Choices: slices.Clone(k.domain.choices)}
	}
	return described
}

// keyNamed returns nil for an unknown name.
func keyNamed(name string) *key {
	if i := slices.IndexFunc(keys, func(k key) bool { return k.name == name }); i >= 0 {
		return &keys[i]
	}
	return nil
}

// table is empty for a key at the top of the deck.
func (k *key) table() string { return k.name[:max(strings.Index(k.name, "."), 0)] }

func (k *key) leaf() string { return k.name[strings.Index(k.name, ".")+1:] }

var tables = sync.OnceValue(func() []string {
	var names []string
	for _, k := range keys {
		if k.table() != "" {
			names = append(names, k.table())
		}
	}
	return slices.Compact(names)
})

// isGroup reports whether a deck may have the table several times.
func isGroup(table string) bool { return table == "wells" || table == "nuclei" || table == "atoms" }

func header(table string) string {
	if isGroup(table) {
		return "[[" + table + "]]"
	}
	return "[" + table + "]"
}

var wordJoiners = strings.NewReplacer("-", "_", " ", "_")

// foldKey makes "Exchange-Fraction" equal "exchange_fraction".
func foldKey(written string) string {
	return wordJoiners.Replace(strings.ToLower(strings.TrimSpace(written)))
}
