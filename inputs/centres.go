package inputs

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/inputs/internal/phrase"
	"github.com/gcalb/gcalb/inputs/internal/pseudo"
	"github.com/gcalb/gcalb/inputs/internal/source"
)

const (
	// atomSeparation, in bohr, is far below any bond and above the rounding of typed coordinates.
	atomSeparation = 0.1
	// samePlace, in bohr, is the distance within which two Gaussians of one group count as one typed twice.
	samePlace = 1e-6
)

// site is a position in bohr, with the place that gave it.
type site struct {
	position []float64
	at       source.Place
	// element is set for an atom.
	element string
	given   Site
}

// fixedAxes reads a group's fixed key.
func (g group) fixedAxes() [3]bool {
	fixed, _ := g.section[g.table+".fixed"].value.(bool)
	return [3]bool{fixed, fixed, fixed}
}

// centreReader gathers a unit cell's wells, nuclei and atoms.
type centreReader struct {
	*Deck
	cell  *unitCell
	atoms []site
	// forStructure holds, by element, the pseudopotentials that groups without positions choose.
	forStructure map[string]*hamiltonian.Pseudopotential
	// libraries holds the pseudopotential files read so far, by path.
	libraries map[string]*pseudo.Library
}

// readCentres reads the groups in deck order, then the atoms of the structure file.
func (d *Deck) readCentres(cell *unitCell) error {
	r := centreReader{
		Deck: d, cell: cell,
		forStructure: map[string]*hamiltonian.Pseudopotential{}, libraries: map[string]*pseudo.Library{},
	}
	for _, g := range d.source.groups {
		read := r.readGaussians
		if g.table == "atoms" {
			read = r.readAtoms
		}
		if err := read(g); err != nil {
			return err
		}
	}
	if err := r.addStructure(); err != nil {
		return err
	}
	if centres := float64(len(cell.Wells)+len(cell.Ions)) * array.Size(d.repeat); centres > source.MaxCentres {
		at := source.Place{File: d.source.name}
		if array.Size(d.repeat) > 1 {
			at = d.source.placeOf("cell.repeat")
		}
		return at.Errorf("%.10g wells, nuclei and atoms%s are more than the limit of %d",
			centres, d.afterRepeat(), source.MaxCentres)
	}
	if first, second, found := closePair(r.atoms, cell.periods(len(d.repeat)), atomSeparation); found {
		a, b := r.atoms[first], r.atoms[second]
		return b.at.Errorf("atom %d (%s) coincides with atom %d (%s, %s): they are within %g bohr%s",
			second+1, b.element, first+1, a.element, a.at.SeenFrom(b.at), atomSeparation, cell.countingImages())
	}
	d.ChemicalFormula = hillFormula(r.atoms)
	return nil
}

// readGaussians reads a group of wells or of nuclei.
func (r *centreReader) readGaussians(g group) error {
	if g.table == "nuclei" && !r.Problem.Model.Interacting {
		return g.at.Errorf(`a linear model has no interaction for nuclei to act through; use [[wells]], or model.kind = "hartree-fock"`)
	}
	for _, k := range keys {
		if k.table() == g.table && !g.has(k.name) && !slices.Contains([]string{"positions", "fractions", "fixed"}, k.leaf()) {
			return missing(k.name, g.at)
		}
	}
	sites, err := r.readSites(g)
	if err != nil {
		return err
	}
	if first, second, found := closePair(sites, r.cell.periods(len(r.repeat)), samePlace); found {
		r.warnf(sites[second].at, "positions %d and %d coincide%s, so the two add up", first+1, second+1, r.cell.countingImages())
	}
	sigma := valueOf[float64](g.section, g.table+".sigma") * r.unit
	for _, s := range sites {
		if g.table == "wells" {
			depth := valueOf[float64](g.section, "wells.depth")
			r.cell.Wells = append(r.cell.Wells, hamiltonian.Well{Depth: depth, Sigma: sigma, Position: s.position})
		} else {
			charge := valueOf[float64](g.section, "nuclei.charge")
			r.cell.Ions = append(r.cell.Ions, hamiltonian.Ion{Charge: charge, Sigma: sigma, Position: s.position})
			r.cell.given = append(r.cell.given, s.given)
		}
	}
	return nil
}

// readSites converts a group's positions or fractions to bohr and places them in the cell.
func (r *centreReader) readSites(g group) ([]site, error) {
	given, isFractional := g.section[g.table+".fractions"]
	switch {
	case !g.hasCentres():
		return nil, missing(g.table+".positions", g.at)
	case !isFractional:
		given = g.section[g.table+".positions"]
	case g.has(g.table + ".positions"):
		return nil, given.at.Errorf("the group has positions too; give one of the two")
	case r.cell.Lengths == nil:
		return nil, given.at.Errorf("fractions need a cell; give cell.lengths or cell.lattice")
	}
	axes := len(r.repeat)
	rows, nested := given.value.([][]float64)
	if !nested {
		// A flat list is several positions in 1D, and one position otherwise.
		flat := given.value.([]float64)
		if rows = [][]float64{flat}; axes == 1 {
			rows = slices.Collect(slices.Chunk(flat, 1))
			if given.commaAdvice != "" {
				r.warnf(given.at, "read as %d positions, but %s", len(rows), given.commaAdvice)
			}
		}
	}
	sites := make([]site, len(rows))
	for i, row := range rows {
		if len(given.rowLines) == len(rows) {
			given.at.Line = given.rowLines[i]
		}
		if len(row) != axes {
			return nil, r.axisMismatch(given, fmt.Sprintf("position %d has %s", i+1, phrase.Counted(len(row), "coordinate", "coordinates")))
		}
		sites[i] = site{position: scaled(row, r.unit), at: given.at}
		if isFractional {
			clear(sites[i].position)
			translate(sites[i].position, r.cell.Cell(), row)
		}
		sites[i].given = Site{Position: slices.Clone(sites[i].position), Fixed: g.fixedAxes()}
		if err := r.cell.place(sites[i]); err != nil {
			return nil, err
		}
	}
	return sites, nil
}

// readAtoms reads a group of atoms. One without positions serves its element in the structure file.
func (r *centreReader) readAtoms(g group) error {
	if err := r.allowAtoms(g.at); err != nil {
		return err
	}
	if !g.has("atoms.element") {
		return missing("atoms.element", g.at)
	}
	pseudopotential, err := r.choosePseudopotential(g)
	if err != nil {
		return err
	}
	element := pseudopotential.Element
	if g.hasCentres() {
		sites, err := r.readSites(g)
		for _, s := range sites {
			r.addAtom(s, pseudopotential)
		}
		return err
	}
	switch {
	case r.cell.structure == nil:
		return missing("atoms.positions", g.at)
	case r.forStructure[element] != nil:
		return g.at.Errorf("an earlier group has chosen the pseudopotential for %s in structure.file; keep one", element)
	case !slices.ContainsFunc(r.cell.structure, func(s site) bool { return s.element == element }):
		return g.at.Errorf("the group has no positions, and structure.file has no %s", element)
	}
	r.forStructure[element] = pseudopotential
	for i, s := range r.cell.structure {
		if s.element == element && g.has("atoms.fixed") {
			r.cell.structure[i].given.Fixed = g.fixedAxes()
		}
	}
	return nil
}

func (r *centreReader) allowAtoms(at source.Place) error {
	if !r.Problem.Model.Interacting {
		return at.Errorf(`atoms need model.kind = "hartree-fock" or "kohn-sham"; a linear model takes [[wells]] or potential.file`)
	}
	if len(r.repeat) != 3 {
		return at.Errorf("atoms need a 3D cell, and this one is %dD; use [[nuclei]]", len(r.repeat))
	}
	return nil
}

func (r *centreReader) addAtom(s site, pseudopotential *hamiltonian.Pseudopotential) {
	s.element = pseudopotential.Element
	r.atoms = append(r.atoms, s)
	r.cell.Ions = append(r.cell.Ions, pseudopotential.At(s.position))
	r.cell.given = append(r.cell.given, s.given)
}

func (r *centreReader) choosePseudopotential(g group) (*hamiltonian.Pseudopotential, error) {
	const nameKey = "atoms.pseudopotential_name"
	element, name := valueOf[string](g.section, "atoms.element"), valueOf[string](g.section, nameKey)
	file, hasFile := g.section["atoms.pseudopotential"]
	at := cmp.Or(g.section[nameKey].at, file.at, g.section["atoms.element"].at)
	if !hasFile {
		found, fullName, err := pseudo.BuiltIn(element, name, r.usualFamily(), at)
		r.implied[g.numbered(nameKey)] = fullName
		return found, err
	}
	library, err := r.readLibrary(file)
	if err != nil {
		return nil, err
	}
	found, err := library.Find(element, name, r.usualFamily(), at)
	if err != nil {
		return nil, err
	}
	r.implied[g.numbered(nameKey)] = found.Name()
	return found.Parse()
}

func (r *centreReader) usualFamily() pseudo.Family {
	return pseudo.FamilyFor(r.Problem.Model.Functional)
}

// readLibrary reads each file of pseudopotentials once.
func (r *centreReader) readLibrary(file entry) (*pseudo.Library, error) {
	path := filepath.Clean(file.value.(string))
	if library := r.libraries[path]; library != nil {
		return library, nil
	}
	data, at, err := r.source.readSideFile(file, maxTextBytes)
	if err != nil {
		return nil, err
	}
	r.libraries[path], err = pseudo.Read(data, at)
	return r.libraries[path], err
}

func (r *centreReader) addStructure() error {
	if r.cell.structure == nil {
		return nil
	}
	if err := r.allowAtoms(r.source.placeOf("structure.file")); err != nil {
		return err
	}
	floating := r.isFloating(r.cell)
	for _, s := range r.cell.structure {
		if r.forStructure[s.element] == nil {
			found, _, err := pseudo.BuiltIn(s.element, "", r.usualFamily(), s.at)
			if err != nil {
				return err
			}
			r.forStructure[s.element] = found
		}
		if !floating {
			if err := r.cell.place(s); err != nil {
				return err
			}
		}
		r.addAtom(s, r.forStructure[s.element])
	}
	return nil
}
