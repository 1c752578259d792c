//go:build !mpi

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func bondDriver(t *testing.T, args ...string) (mockServer, *process) {
	return startDriver(t, func(name string) *process {
		return gcalb(t, append([]string{"driver", bondDeck, "--unix", name}, args...)...)
	})
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func TestDriverServesWhatRunGives(t *testing.T) {
	t.Parallel()
	server, driver := bondDriver(t)
	server.send("INIT", int32(0), int32(2), []byte("hi"))
	for _, x := range []float64{11, 10.7} {
		energy, forces := server.calculate(9, x)
		want := gcalb(t, "run", bondDeck, "--json", fmt.Sprint("--set=nuclei.2.positions=", x)).result()
		within(t, "the energy", energy, want.Energy.Total, 1e-8)
		within(t, "the force", forces[1][0], want.Forces[1][0], 1e-5)
	}
	server.send("EXIT")
	driver.expect(statusDone)
}

func TestDriverEndsWithAClearError(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		message string
		status  int
		flags   []string
		act     func(mockServer)
	}{
		{"dropped the connection before POSDATA", statusFailure, nil, func(mockServer) {}},
		{"dropped the connection within POSDATA", statusFailure, nil, func(m mockServer) { m.calculate(9, 11); m.send("POSDATA", 1.0) }},
		{"dropped the connection before GETFORCE", statusFailure, nil, func(m mockServer) { m.place(20, 9, 11) }},
		{`header "HELLO"`, statusFailure, nil, func(m mockServer) { m.send("HELLO") }},
		{`header "GETFORCE"`, statusFailure, nil, func(m mockServer) { m.send("GETFORCE") }},
		{"length of -1", statusFailure, nil, func(m mockServer) { m.send("INIT", int32(0), int32(-1)) }},
		{"3 atoms, and the deck has 2", statusFailure, nil, func(m mockServer) { m.place(20, 9, 10, 11) }},
		{"cell that is not finite", statusFailure, nil, func(m mockServer) { m.place(math.Inf(1), 9, 11) }},
		{"not finite, for atom 2", statusFailure, nil, func(m mockServer) { m.place(20, 9, math.NaN()) }},
		{"outside the isolated cell", statusFailure, nil, func(m mockServer) { m.place(20, 9, 21) }},
		{"changed the cell", statusFailure, nil, func(m mockServer) { m.calculate(9, 11); m.place(20.001, 9, 11) }},
		{"not the deck's", statusFailure, []string{"--set=cell.boundary=periodic"}, func(m mockServer) { m.place(21, 9, 11) }},
		{"no forces were sent", statusNotConverged, []string{"--set=scf.max_outer=1"}, func(m mockServer) { m.place(20, 9, 11) }},
	} {
		t.Run(c.message, func(t *testing.T) {
			server, driver := bondDriver(t, c.flags...)
			c.act(server)
			must(t, server.Close())
			if got := driver.expect(c.status).stderr.String(); !strings.Contains(got, c.message) {
				t.Errorf("the driver said %q", got)
			}
		})
	}
}

func TestASERelaxAndScanAgreeOnTheBondOfH2(t *testing.T) {
	t.Parallel()
	python, folder := pythonWithASE(t), t.TempDir()
	deck := writeFile(t, "h2.toml", `cell = {lengths = [6, 6, 7], grid = [18, 18, 24]}
		model = {kind = "hartree-fock"}
		atoms = [{element = "H", positions = [[3, 3, 2.8]], fixed = true}, {element = "H", positions = [[3, 3, 4.4]]}]
		projector = {method = "planewave"}`)
	var relaxed struct {
		Positions [][]float64
		Rows      []struct{ Energy float64 }
	}
	gcalb(t, "relax", deck, "--json", "--out", folder, "--figures=none").expect(statusDone).decode(&relaxed)
	bond, energy := relaxed.Positions[1][2]-relaxed.Positions[0][2], relaxed.Rows[len(relaxed.Rows)-1].Energy

	var ase struct {
		Bond, Energy, LastBond, LastEnergy float64
		Status, Frames                     int
		Fixed                              []int
	}
	newProcess(t, python, "testdata/relax_with_ase.py", deck, socketName(), filepath.Join(folder, "trajectory.xyz")).expect(0).decode(&ase)
	within(t, "ASE's bond", ase.Bond, bond, 1e-3)
	within(t, "ASE's energy", ase.Energy, energy, 1e-6)
	within(t, "the trajectory's last bond", ase.LastBond, bond, 1e-6)
	within(t, "the trajectory's last energy", ase.LastEnergy, energy, 1e-6)
	if ase.Status != statusDone || ase.Frames != len(relaxed.Rows) || !slices.Equal(ase.Fixed, []int{0}) {
		t.Errorf("ASE saw %+v, of %d moves", ase, len(relaxed.Rows))
	}

	// The vertex of a parabola through three energies is off by h²E‴/6E″, which the grid's ripple raises.
	const h = 0.01
	middle := h * math.Round(bond/h)
	var curve struct {
		Rows []struct{ Energy struct{ Total float64 } }
	}
	vary := fmt.Sprintf("--vary=atoms.2.positions=[3,3,%.2f],[3,3,%.2f],[3,3,%.2f]", 2.8+middle-h, 2.8+middle, 2.8+middle+h)
	gcalb(t, "scan", deck, "--json", vary).expect(statusDone).decode(&curve)
	e := []float64{curve.Rows[0].Energy.Total, curve.Rows[1].Energy.Total, curve.Rows[2].Energy.Total}
	vertex := middle - h/2*(e[2]-e[0])/(e[2]-2*e[1]+e[0])
	within(t, "the curve's minimum", vertex, bond, 1e-3)
	within(t, "the curve's minimum, against ASE,", vertex, ase.Bond, 1e-3)
	t.Logf("bond by relax %.6f, ASE %.6f, curve %.6f", bond, ase.Bond, vertex)
}
