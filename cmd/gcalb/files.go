package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/figure"
	"github.com/gcalb/gcalb/cmd/gcalb/internal/output"
	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/internal/parallel"
	"github.com/gcalb/gcalb/scf"
)

const (
	resultName = "result.json"
	// maxKernelPoints keeps projector.npy within 512 MiB.
	maxKernelPoints = 8192
	// anyFigure matches .png, .svg and .pdf.
	anyFigure = ".[ps][dnv][fg]"
)

// ownFiles matches what the commands write, but for result.json and the checkpoint.
var ownFiles = []string{
	"scf.csv", "scan.csv", "validation.csv", "bands.csv", "dos.csv", "fields.txt",
	"density.npy", "potential.npy", "spin_density.npy", "density.cube", "potential.cube", "spin_density.cube",
	"orbitals.npy", "orbitals_up.npy", "orbitals_down.npy", "projector.npy",
	movesName, trajectoryName, lastFrameName,
	"errors" + anyFigure, "convergence" + anyFigure, "fields" + anyFigure, "densities" + anyFigure,
	"projector" + anyFigure, "projectors" + anyFigure, "scan" + anyFigure, "bands" + anyFigure,
}

// file is a name and the way to write its contents.
type file struct {
	name    string
	content func(io.Writer) error
}

// openFolder opens a folder under --out. It is nil without that flag, and on ranks other than 0.
// All ranks must call it.
func (s *session) openFolder(subfolder string) (folder *output.Folder, err error) {
	if s.flags.out != "" && s.leads() {
		folder, err = output.Open(filepath.Join(s.flags.out, subfolder))
	}
	return folder, s.agree(err)
}

// write runs a function that writes files, on rank 0 and with --out only. A signal waits for it.
func (s *session) write(files func() error) error {
	if s.flags.out == "" || !s.leads() {
		return nil
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	return files()
}

// save writes the files and then the record, so that a new result.json means that the rest is there.
func (s *session) save(folder *output.Folder, record any, files []file) error {
	if folder == nil {
		return nil
	}
	var group errgroup.Group
	group.SetLimit(2 * parallel.Threads()) // half may be waiting for the disk
	for i, f := range files {
		s.meter.Update("writing "+f.name, float64(i)/float64(len(files)))
		group.Go(func() error { return folder.Write(f.name, f.content) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	if err := folder.Write(resultName, func(w io.Writer) error { return output.JSON(w, record) }); err != nil {
		return err
	}
	if stale := folder.Stale(ownFiles...); len(stale) > 0 {
		s.warn(fmt.Sprintf("%s also holds files of an earlier run: %s", folder.Path(""), strings.Join(stale, ", ")))
	}
	return nil
}

// withFiles adds to a need the memory of the files that flags ask to read or write.
func (s *session) withFiles(n need, resolved scf.Problem) need {
	points := gridPoints(resolved)
	if s.flags.resume && resolved.Model.Interacting {
		n = n.plus(orbitalBytes(resolved), "--resume")
	}
	if s.flags.orbitals {
		n = n.plus(orbitalBytes(resolved), "--orbitals")
		if resolved.Model.Unrestricted {
			n = n.plus(orbitalBytes(resolved), "")
		}
	}
	if s.flags.kernel {
		n = n.plus(orbitalBytes(resolved), "--kernel")
		if points <= maxKernelPoints {
			n = n.plus(8*points*points, "")
		}
	}
	return n
}

// warnOfKernel says, before the work, that the kernel asked for will be too large to write.
func (s *session) warnOfKernel(resolved scf.Problem) {
	if points := gridPoints(resolved); s.flags.kernel && points > maxKernelPoints {
		s.warn(fmt.Sprintf("projector.npy will not be written: on %.0f grid points it would take %s, and the limit is %d points; "+
			"--orbitals holds the same information", points, size(8*points*points), maxKernelPoints))
	}
}

// resultFiles lists the data files of a result. The orbitals are needed only if a flag asks for them.
func (s *session) resultFiles(title string, result *scf.Result, orbitals hamiltonian.Block) []file {
	var files []file
	add := func(name string, content func(io.Writer) error) { files = append(files, file{name, content}) }
	model, points := result.Problem.Model, len(result.Density)
	fields := map[string][]float64{"density": result.Density, "potential": result.Potential}
	if result.SpinDensity != nil {
		fields["spin_density"] = result.SpinDensity
	}
	for name, field := range fields {
		add(name+".npy", func(w io.Writer) error { return output.NPY(w, model.Grid, dense.Wrap(1, points, field)) })
		if len(model.Grid) == 3 {
			add(name+".cube", func(w io.Writer) error { return output.Cube(w, title, name, model, field) })
		}
	}
	if len(model.Grid) == 1 {
		add("fields.txt", func(w io.Writer) error { return output.Columns(w, title, result) })
	}
	if model.Interacting {
		add("scf.csv", func(w io.Writer) error { return output.History(w, result.History()) })
	}
	if s.flags.orbitals {
		add("orbitals.npy", func(w io.Writer) error { return output.NPY(w, append([]int{orbitals.Rows}, model.Grid...), orbitals) })
	}
	if s.flags.kernel && points <= maxKernelPoints {
		add("projector.npy", func(w io.Writer) error {
			return output.NPY(w, []int{points, points}, output.Kernel(orbitals, result.Occupations, points))
		})
	}
	return files
}

// spinOrbitalFiles lists the orbitals of each spin, if --orbitals asks for those of an unrestricted
// model. All ranks must call it.
func (s *session) spinOrbitalFiles(result *scf.Result) []file {
	model := result.Problem.Model
	if !s.flags.orbitals || !model.Unrestricted {
		return nil
	}
	var files []file
	for _, channel := range result.Channels {
		orbitals := channel.DensityMatrix().Orbitals
		floats.Scale(math.Sqrt(float64(orbitals.Cols)/model.Cell().Volume), orbitals.Data)
		files = append(files, file{"orbitals_" + channel.Spin + ".npy", func(w io.Writer) error {
			return output.NPY(w, append([]int{orbitals.Rows}, model.Grid...), orbitals)
		}})
	}
	return files
}

// figureFiles lists each figure in each of the formats that --figures asks for.
func (s *session) figureFiles(title string, figures ...figure.Figure) []file {
	var files []file
	for _, format := range s.flags.formats {
		for _, f := range figures {
			files = append(files, file{f.Name + "." + string(format), func(w io.Writer) error { return f.Write(w, title, format) }})
		}
	}
	return files
}
