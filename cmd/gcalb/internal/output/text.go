package output

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/gcalb/gcalb/cmd/gcalb/internal/plain"
	"github.com/gcalb/gcalb/scf"
)

// JSON writes one indented object.
func JSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Columns writes the position, density and potential of a 1D result, a grid point to a line.
// A spin density is the fourth column.
func Columns(w io.Writer, title string, result *scf.Result) error {
	text := fmt.Appendf(nil, "# %s\n# x density potential", plain.Line(title))
	if result.SpinDensity != nil {
		text = append(text, " spin_density"...)
	}
	text = append(text, '\n')
	spacing := result.Problem.Model.Cell().Vector(0)[0] / float64(len(result.Density))
	for i, density := range result.Density {
		text = fmt.Appendf(text, "%.16e % .16e % .16e", float64(i)*spacing, density, result.Potential[i])
		if result.SpinDensity != nil {
			text = fmt.Appendf(text, " % .16e", result.SpinDensity[i])
		}
		text = append(text, '\n')
	}
	_, err := w.Write(text)
	return err
}

// History writes the outer steps as CSV, from step 0.
func History(w io.Writer, steps []scf.Step) error {
	rows := [][]string{{"outer", "inner_steps", "exchange_energy", "relative_change", "density_residual", "projector_residual", "total", "descent_steps"}}
	for _, step := range steps {
		rows = append(rows, []string{strconv.Itoa(step.Outer), strconv.Itoa(step.InnerSteps), exact(step.ExchangeEnergy),
			exact(step.RelativeChange), exact(step.DensityResidual), exact(step.ProjectorResidual), exact(step.Total), strconv.Itoa(step.DescentSteps)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// exact writes the fewest digits that read back as the same number.
func exact(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
