//go:build mpi && unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/gcalb/gcalb/validation"
)

// cluster starts the two builds of the program, on this machine only.
type cluster struct{ plain, linked string }

// mpirun starts a rank of the MPI build for each list of arguments.
func (c cluster) mpirun(t *testing.T, ranks ...[]string) *process {
	var programs [][]string
	for _, args := range ranks {
		programs = append(programs, append([]string{c.linked}, args...))
	}
	return mpirun(t, programs...)
}

// on starts the same command on several ranks.
func (c cluster) on(t *testing.T, ranks int, args ...string) *process {
	return c.mpirun(t, slices.Repeat([][]string{args}, ranks)...)
}

func mpirun(t *testing.T, programs ...[]string) *process {
	args := []string{"--oversubscribe", "--bind-to", "none"}
	for _, program := range programs {
		args = slices.Concat(args, []string{"-n", "1"}, program, []string{":"})
	}
	p := newProcess(t, "mpirun", args[:len(args)-1]...)
	p.Cancel = func() error { return p.Process.Signal(syscall.SIGTERM) } // which takes the ranks with it
	p.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_pml=ob1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_mpi_yield_when_idle=1", "OMPI_MCA_odls_base_sigkill_timeout=0")
	return p
}

// saysOnce requires a message on standard error, from one rank only.
func (p *process) saysOnce(message string) {
	p.t.Helper()
	if count := strings.Count(p.stderr.String(), message); count != 1 {
		p.t.Errorf("%q appears %d times in\n%s", message, count, &p.stderr)
	}
}

func TestMPI(t *testing.T) {
	c := cluster{filepath.Join(t.TempDir(), "gcalb"), filepath.Join(t.TempDir(), "gcalb")}
	newProcess(t, "go", "build", "-o", c.plain, ".").expect(0)
	newProcess(t, "go", "build", "-tags", "mpi", "-o", c.linked, ".").expect(0)
	t.Run("ranks agree with the plain build", c.testAgreement)
	t.Run("ranks agree on open shells", c.testSpin)
	t.Run("standard input and files", c.testFiles)
	t.Run("scan", c.testScan)
	t.Run("relax and driver", c.testMoves)
	t.Run("resume on another number of ranks", c.testResume)
	t.Run("failures", c.testFailures)
	t.Run("signals", c.testSignals)
	t.Run("the plain build under mpirun", c.testPlainBuild)
}

func (c cluster) testAgreement(t *testing.T) {
	for _, run := range []struct {
		ranks []int
		args  []string
	}{
		{[]int{1, 2, 3}, []string{"hf1d"}},
		{[]int{1, 2, 3}, []string{"hf2d"}},
		{[]int{1, 2, 3}, []string{"wells2d"}},
		{[]int{2}, []string{"hf1d", "--method=planewave"}},
		{[]int{2}, []string{"hf1d", "--set=projector.solver=local", "--set=cell.repeat=[2]", "--set=projector.accuracy=1e-10"}},
		// Round-off changes this run's path, so it must converge beyond the comparison.
		{[]int{2, 3}, []string{"chain-bands", "--set=scf.tolerance=1e-11"}},
		{[]int{2, 3}, []string{"chain-bands", "--method=planewave"}},
		// More ranks than elements.
		{[]int{3}, []string{"hf1d", "--set=projector.elements=2", "--set=projector.basis_per_element=20"}},
		{[]int{3}, []string{"hf2d", "--set=projector.elements=[2,1]"}},
		{[]int{3}, []string{"wells2d", "--set=projector.elements=[1,2]", "--set=projector.lgl_points="}},
	} {
		args := append([]string{"run", exampleDeck(t, run.args[0]), "--json"}, run.args[1:]...)
		want := newProcess(t, c.plain, args...).result()
		for _, ranks := range run.ranks {
			sameAnswer(t, fmt.Sprint(run.args, " on ", ranks), c.on(t, ranks, args...).result(), want, 1e-10)
		}
	}
}

func (c cluster) testSpin(t *testing.T) {
	// One electron leaves a spin with no states.
	for _, electrons := range []string{"3", "1"} {
		args := []string{"run", "testdata/decks/lithium.toml", "--set=model.electrons=" + electrons, "--json"}
		want := newProcess(t, c.plain, args...).result()
		got := c.on(t, 2, append(args, "--orbitals", "--figures=none", "--out", t.TempDir())...).result()
		// The deck's basis is so ample that round-off shapes its last functions. That moves the
		// terms in first order, and the total in second.
		sameAnswer(t, electrons+" electrons", got, want, 1e-8)
		if same := math.Abs(got.Energy.Total-want.Energy.Total) < 1e-11; !same {
			t.Errorf("%s electrons: the total is %v, want %v", electrons, got.Energy.Total, want.Energy.Total)
		}
		if same := math.Abs(*got.SpinSquared-*want.SpinSquared) < 1e-7; !same {
			t.Errorf("%s electrons: ⟨S²⟩ is %v, want %v", electrons, *got.SpinSquared, *want.SpinSquared)
		}
	}
}

func (c cluster) testFiles(t *testing.T) {
	deck, err := os.Open("testdata/decks/chain.toml")
	must(t, err)
	defer func() { _ = deck.Close() }()
	first, second := t.TempDir(), filepath.Join(t.TempDir(), "unused")
	args := []string{"compare", "-", "--orbitals", "--kernel", "--out"}
	compare := c.mpirun(t, append(args[:5:5], first), append(args[:5:5], second))
	compare.Stdin = deck
	if text := compare.expect(statusDone).stdout.String(); strings.Count(text, "Degrees of freedom") != 1 {
		t.Errorf("printed\n%s", text)
	}
	_, err = os.Stat(filepath.Join(first, "gcalb", "orbitals.npy"))
	must(t, err)
	if _, err := os.Stat(second); err == nil {
		t.Error("rank 1 wrote files")
	}
}

func (c cluster) testScan(t *testing.T) {
	args := []string{"scan", "testdata/decks/chain.toml", "--vary=projector.basis_per_element=4,5,6,7", "--json"}
	var got, want validation.Study
	newProcess(t, c.plain, args...).expect(statusDone).decode(&want)
	c.on(t, 3, args...).expect(statusDone).decode(&got)
	if len(want.Rows) != 4 || !slices.EqualFunc(got.Rows, want.Rows, func(a, b validation.Row) bool {
		return a.DOFs == b.DOFs && math.Abs(*a.Error-*b.Error) < 1e-10
	}) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func (c cluster) testResume(t *testing.T) {
	deck := exampleDeck(t, "hf1d")
	args := []string{"run", deck, "--json", "--figures=none", "--resume", "--out", t.TempDir()}
	c.on(t, 2, append(args, "--set=scf.max_outer=2")...).expect(statusNotConverged).saysOnce("did not converge")
	newProcess(t, c.plain, append(args, "--set=scf.max_outer=4")...).expect(statusNotConverged).saysOnce("after outer step 2")
	resumed := c.on(t, 3, args...)
	sameAnswer(t, "resumed", resumed.result(), newProcess(t, c.plain, "run", deck, "--json").result(), 1e-8)
	resumed.saysOnce("after outer step 4")
}

func (c cluster) testFailures(t *testing.T) {
	const deck = "testdata/decks/chain.toml"
	good := []string{"run", deck}
	c.on(t, 3, "run", deck, "--set=kernel.nu=1").expect(statusRefused).saysOnce("unknown key")
	c.on(t, 2, "run", deck, "--no-such-flag").expect(statusRefused).saysOnce("unknown flag")
	c.on(t, 2, "scan", deck, "--vary=model.states=4,-4").expect(statusRefused).saysOnce("model.states=-4")
	c.mpirun(t, good, good, []string{"run", "missing.toml"}).expect(statusRefused).saysOnce("rank 2: missing.toml")
	c.mpirun(t, good, []string{"run", deck, "--set=kernel.mu=1"}).expect(statusRefused).saysOnce("not the same as on rank 0")
	c.on(t, 2, "run", deck, "--out", deck+"/inside").expect(statusFailure).saysOnce("cannot write to the folder")

	folder := filepath.Dir(writeFile(t, checkpointName, "not a checkpoint at all"))
	c.on(t, 2, "run", deck, "--out", folder, "--resume").expect(statusRefused).saysOnce("damaged")

	// Rank 0 alone fails, in mid-run, as a folder stands where the checkpoint goes.
	folder = t.TempDir()
	must(t, os.Mkdir(filepath.Join(folder, checkpointName), 0o777))
	c.on(t, 3, "run", deck, "--out", folder).expect(statusFailure).saysOnce("cannot write")
}

func (c cluster) testSignals(t *testing.T) {
	deck := exampleDeck(t, "hf1d")
	whole := newProcess(t, c.plain, "run", deck, "--json").result()
	for rank, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		folder, pidFile := t.TempDir(), filepath.Join(t.TempDir(), "pid")
		program := slices.Concat([]string{c.linked, "run", deck, "--out", folder}, slowly)
		programs := [][]string{program, program}
		programs[rank] = append([]string{"sh", "-c", `echo $$ > "$0"; exec "$@"`, pidFile}, program...)
		job := mpirun(t, programs...)
		job.startUntil("2")
		text, err := os.ReadFile(pidFile)
		must(t, err)
		pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
		must(t, err)
		must(t, syscall.Kill(pid, signal))
		job.expect(statusInterrupted).saysOnce("interrupted")

		resumed := newProcess(t, c.plain, "run", deck, "--out", folder, "--resume", "--json", "--figures=none")
		sameAnswer(t, signal.String(), resumed.result(), whole, 1e-8)
		resumed.saysOnce("Resuming")
	}
}

func (c cluster) testPlainBuild(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "out")
	program := []string{c.plain, "run", "testdata/decks/chain.toml", "--out", folder}
	refusal := mpirun(t, program, program).expect(statusRefused)
	if _, err := os.Stat(folder); err == nil || !strings.Contains(refusal.stderr.String(), "built without MPI") {
		t.Errorf("it ran, or did not say why not: %s", &refusal.stderr)
	}
	mpirun(t, program).expect(statusDone)
}
