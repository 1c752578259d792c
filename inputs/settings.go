package inputs

import (
	"reflect"
	"slices"

	"github.com/gcalb/gcalb/inputs/internal/array"
	"github.com/gcalb/gcalb/scf"
)

// Setting is the value of one key in a run.
type Setting struct {
	// Key is as an override names it.
	Key string
	// Value is a string, an int, a float64, or a list of numbers or of positions. It is nil where
	// the engine adapts the setting as it goes.
	Value any
	// Chosen is set if the deck did not give the value.
	Chosen bool
}

// Settings lists every key that applies to the model and method of resolved, which is d.Problem with
// the engine's choices filled in. Values are in the deck's own terms, per unit cell and in its units,
// so that giving them as overrides repeats the run.
func (d *Deck) Settings(resolved scf.Problem) []Setting {
	var settings []Setting
	for i, k := range keys {
		if isGroup(k.table()) {
			if keys[i-1].table() != k.table() {
				settings = append(settings, d.groupSettings(k.table(), &resolved)...)
			}
			continue
		}
		if k.uselessTo(&resolved) != "" || !k.serves(&resolved) {
			continue
		}
		if value, applies := d.valueIn(&resolved, &k); applies {
			settings = append(settings, Setting{Key: k.name, Value: value, Chosen: !d.source.has(k.name)})
		}
	}
	for _, move := range d.source.structureMoves {
		settings = slices.DeleteFunc(settings, func(s Setting) bool { return s.Key == move.at.Key })
		settings = append(settings, Setting{Key: move.at.Key, Value: move.value})
	}
	return settings
}

// valueIn returns a key's value. A key that nothing chooses, such as a file, applies only if it is given.
func (d *Deck) valueIn(resolved *scf.Problem, k *key) (value any, applies bool) {
	switch k.name {
	case "title":
		return d.Title, d.Title != ""
	case "cell.lengths":
		if d.choosesBox() && resolved.Model.Lengths != nil {
			return scaled(resolved.Model.Lengths, 1/d.unit), true
		}
	case "cell.grid":
		return perUnitCell(resolved.Model.Grid, d.repeat), !d.source.has("cell.cutoff")
	case "cell.repeat":
		return slices.Clone(d.repeat), true
	case "cell.kpoints":
		return slices.Clone(d.mesh()), !resolved.Model.Isolated
	case "model.states":
		return share(resolved.Model.States, int(array.Size(d.repeat))), d.source.has(k.name) || !slices.ContainsFunc(countKeys, d.source.has)
	case "model.spin":
		if resolved.Model.Unrestricted {
			return unrestricted, true
		}
		return restricted, true
	case "model.magnetization":
		if resolved.Model.Magnetization == nil {
			return nil, resolved.Model.Unrestricted
		}
		return share(*resolved.Model.Magnetization, int(array.Size(d.repeat))), true
	case "kernel.softening":
		return valueOf[float64](d.source.section, k.name), valueOf[string](d.source.section, "kernel.form") == softCoulomb
	case "projector.elements":
		return perUnitCell(resolved.Projector.Elements, d.repeat), true
	case "projector.lgl_points":
		return perUnitCell(resolved.Projector.LGLPoints, ones(len(d.repeat))), true
	}
	if k.field != nil {
		if value := fetch(k.field(resolved)); value != nil {
			return value, true
		}
	}
	for _, value := range []any{d.source.section[k.name].value, d.implied[k.name], k.fallback} {
		if value != nil {
			return value, true
		}
	}
	return nil, k.field != nil
}

// groupSettings lists the groups of one table, with numbers in the keys if there are several.
func (d *Deck) groupSettings(table string, resolved *scf.Problem) []Setting {
	var settings []Setting
	groups := d.source.groupsOf(table)
	for _, g := range groups {
		for _, k := range keys {
			setting := Setting{Key: k.name, Value: g.section[k.name].value, Chosen: !g.has(k.name)}
			if k.table() == table && setting.Chosen {
				setting.Value = d.implied[g.numbered(k.name)]
			}
			if setting.Value == nil {
				continue
			}
			if flat, isFlat := setting.Value.([]float64); isFlat {
				setting.Value = slices.Collect(slices.Chunk(flat, len(d.repeat)))
			}
			if rows, isRows := setting.Value.([][]float64); isRows && d.choosesBox() {
				setting.Value = d.inChosenBox(rows, resolved)
			}
			if len(groups) > 1 {
				setting.Key = g.numbered(k.name)
			}
			settings = append(settings, setting)
		}
	}
	return settings
}

// choosesBox reports whether neither the deck nor its structure file gives the sides.
func (d *Deck) choosesBox() bool {
	givesCell := func(key string) bool { return d.source.has(key) || d.implied[key] != nil }
	return !givesCell("cell.lengths") && !givesCell("cell.lattice")
}

// inChosenBox moves positions as the engine has moved the atoms, so that they go with the box that it chose.
func (d *Deck) inChosenBox(positions [][]float64, resolved *scf.Problem) [][]float64 {
	moved := make([][]float64, len(positions))
	for i, position := range positions {
		for axis, x := range position {
			moved[i] = append(moved[i], x+(resolved.Model.Ions[0].Position[axis]-d.Sites[0].Position[axis])/d.unit)
		}
	}
	return moved
}

// fetch is the inverse of assign. It returns nil for a field that is still zero.
func fetch(pointer any) any {
	field := reflect.ValueOf(pointer).Elem()
	if field.IsZero() {
		return nil
	}
	switch field = reflect.Indirect(field); field.Kind() {
	case reflect.String:
		return field.String()
	case reflect.Bool:
		return field.Bool()
	case reflect.Float64:
		return field.Float()
	}
	return field.Convert(reflect.TypeFor[int]()).Interface()
}

// share returns one copy's part of a count: an int if it divides, and a float64 if not.
func share(total, copies int) any {
	if total%copies == 0 {
		return total / copies
	}
	return float64(total) / float64(copies)
}

// perUnitCell is share along each axis. The engine chooses for the repeated cell, which need not divide.
func perUnitCell(totals, repeat []int) any {
	if totals == nil {
		return nil
	}
	counts, fractions, divides := make([]int, len(totals)), make([]float64, len(totals)), true
	for axis, total := range totals {
		counts[axis], fractions[axis] = total/repeat[axis], float64(total)/float64(repeat[axis])
		divides = divides && total%repeat[axis] == 0
	}
	if divides {
		return counts
	}
	return fractions
}
