package scf

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gcalb/gcalb/hamiltonian"
	"github.com/gcalb/gcalb/internal/dense"
	"github.com/gcalb/gcalb/projector"
	"gonum.org/v1/gonum/floats"
)

func (c *calculation) newChannelResult(of hamiltonian.OrbitalChannel) ChannelResult {
	points := c.system.Grid().Size
	return ChannelResult{
		Spin: [...]string{"down", "none", "up"}[of.Spin+1], KPoint: of.KPoint[:len(c.Model.Grid)], Weight: of.Weight * float64(of.Components()),
		Eigenvalues: []float64{}, Occupations: []float64{}, EmptyLevels: []float64{},
		orbitals: func() hamiltonian.Block { return dense.New(0, points) },
	}
}

// setChannels gives the result its channels, with each complex state once, and their states merged
// in ascending order. So many of those for each k-point are its eigenvalues.
func (r *Result) setChannels(channels []ChannelResult, states float64) {
	type state struct{ channel, index int }
	var order []state
	listed := true
	points, bloch := 0, false
	for c := range channels {
		own := &channels[c]
		if floats.Norm(own.KPoint, 1) > 0 {
			own.Eigenvalues, own.Occupations, own.EmptyLevels = pairMeans(own.Eigenvalues), pairMeans(own.Occupations), pairMeans(own.EmptyLevels)
			bloch = true
		}
		listed = listed && len(own.Eigenvalues) == len(own.Occupations)
		copies := int(math.Round(own.Weight / channels[0].Weight)) // 2 if it stands for -k too
		for i := range copies * len(own.Occupations) {
			order = append(order, state{c, i / copies})
		}
		if own.Spin == channels[0].Spin {
			points += copies
		}
	}
	level := func(s state) float64 { return channels[s.channel].Eigenvalues[s.index] }
	if listed && len(channels) > 1 {
		slices.SortStableFunc(order, func(a, b state) int { return cmp.Compare(level(a), level(b)) })
	}
	r.Channels, r.Eigenvalues, r.Occupations = channels, []float64{}, []float64{}
	for i, s := range order {
		r.Occupations = append(r.Occupations, channels[s.channel].Occupations[s.index])
		if listed && float64(i) < states*float64(points) {
			r.Eigenvalues = append(r.Eigenvalues, level(s))
		}
	}
	if len(r.Eigenvalues) > 0 {
		r.BandEdges = []float64{slices.Min(r.Eigenvalues), slices.Max(r.Eigenvalues)}
	}
	if r.orbitals = channels[0].orbitals; len(channels) == 1 {
		return
	}
	r.orbitals = func() hamiltonian.Block {
		if bloch {
			return dense.New(0, len(r.Density))
		}
		var parts []hamiltonian.Block
		for _, own := range channels {
			parts = append(parts, own.orbitals())
		}
		merged := dense.New(len(order), parts[0].Cols)
		for row, s := range order {
			copy(merged.Row(row), parts[s.channel].Row(s.index))
		}
		return merged
	}
}

// edges holds a channel's lowest level, and those on either side of its gap. One that is missing is infinite.
type edges struct{ lowest, occupied, empty float64 }

func noEdges() edges { return edges{math.Inf(1), math.Inf(-1), math.Inf(1)} }

func (e edges) with(other edges) edges {
	return edges{min(e.lowest, other.lowest), max(e.occupied, other.occupied), min(e.empty, other.empty)}
}

// findLevels fills in the levels, with the zero mode's part, and the gap.
func (l *loop) findLevels(ctx context.Context) error {
	r, uniform := l.result, l.system.ZeroModePotential()
	all, bySpin := noEdges(), map[int]edges{-1: noEdges(), 0: noEdges(), 1: noEdges()}
	channels := make([]ChannelResult, len(l.channels))
	for _, i := range l.byEmptyLevel() {
		c := l.channels[i]
		own, levelsOf := l.newChannelResult(c.OrbitalChannel), l.denseLevelsOf
		if l.startsLocal() {
			levelsOf = l.localLevelsOf
		}
		own.Occupations = c.occupations
		found, err := levelsOf(ctx, i, &own, bySpin[c.Spin].empty)
		if err != nil {
			return err
		}
		channels[i], all, bySpin[c.Spin] = own, all.with(found), bySpin[c.Spin].with(found)
	}
	channels, err := l.withEmptySpin(ctx, channels)
	if err != nil {
		return err
	}
	for _, own := range channels {
		floats.AddConst(uniform, own.Eigenvalues)
		floats.AddConst(uniform, own.EmptyLevels)
	}
	r.setChannels(channels, l.Model.Electrons()/float64(l.Model.Occupation))
	if l.startsLocal() {
		r.BandEdges = []float64{all.lowest + uniform, all.occupied + uniform}
	}
	if l.Model.Temperature > 0 {
		all = l.thermalEdges()
	}
	if gap := all.empty - all.occupied; !math.IsInf(gap, 0) {
		r.Gap = &gap
	}
	l.spinGap = math.Inf(1)
	for _, e := range bySpin {
		l.spinGap = min(l.spinGap, e.empty-e.occupied)
	}
	if l.Model.Temperature > 0 {
		r.FermiLevel = new(max(l.channels[0].fermiLevel, l.channels[len(l.channels)-1].fermiLevel) + uniform)
	}
	return nil
}

// thermalEdges returns the levels on either side of the last electron, as the channels that share a
// Fermi level would be filled at zero temperature.
func (l *loop) thermalEdges() edges {
	const roundOff = 1e-9
	type state struct{ level, weight float64 }
	var pools [2][]state
	var electrons [2]float64
	for _, c := range l.channels {
		for i, level := range c.modelLevels(l.system) {
			pools[c.Pool] = append(pools[c.Pool], state{level, c.Weight})
			electrons[c.Pool] += c.Weight * l.Model.SharpOccupation(c.OrbitalChannel, i)
		}
	}
	found := noEdges()
	for pool, states := range pools {
		slices.SortFunc(states, func(a, b state) int { return cmp.Compare(a.level, b.level) })
		for _, s := range states {
			if electrons[pool] > roundOff {
				found.occupied = max(found.occupied, s.level)
			}
			electrons[pool] -= s.weight
			if electrons[pool] < -roundOff {
				found.empty = min(found.empty, s.level)
			}
		}
	}
	return found
}

// byEmptyLevel orders the channels by their estimate of the first empty level.
func (l *loop) byEmptyLevel() []int {
	levels, order := make([]float64, len(l.channels)), make([]int, len(l.channels))
	for i, c := range l.channels {
		levels[i] = c.above()
	}
	floats.ArgsortStable(levels, order)
	return order
}

func (l *loop) localLevelsOf(ctx context.Context, channel int, own *ChannelResult, _ float64) (edges, error) {
	levels, err := l.localLevels(ctx, l.output, channel)
	if err != nil {
		return edges{}, err
	}
	empty, err := l.lowestAboveLocal(ctx, l.output, channel, levels, max(l.Model.EmptyStates, 1))
	if err != nil {
		return edges{}, err
	}
	shift := l.system.ZeroModeShift()
	own.Eigenvalues, own.EmptyLevels, own.orbitals = append(own.Eigenvalues, levels.all...), empty[:l.Model.EmptyStates], levels.eigenstates
	floats.AddConst(-shift, own.Eigenvalues)
	return edges{levels.lowest - shift, levels.highest - shift, empty[0]}, nil
}

// denseLevelsOf takes the empty levels under the full exchange operator. Compressed exchange is too
// weak on empty states, and would overstate them. For the gap alone, a level above the lowest so far can be rough.
func (l *loop) denseLevelsOf(ctx context.Context, channel int, own *ChannelResult, lowestEmpty float64) (edges, error) {
	c, found := l.channels[channel], noEdges()
	own.Eigenvalues, own.orbitals = c.modelLevels(l.system), c.orbitals()
	count := l.Model.EmptyStates
	if count > 0 {
		lowestEmpty = math.Inf(1)
	}
	if l.Model.Temperature == 0 {
		count = max(count, 1)
	}
	var empty []float64
	if count = min(c.Components()*count, c.h.Grid.Size-c.kept); count > 0 {
		state := densityOnly(l.system, l.density)
		state.Channels = l.output.Channels
		var err error
		if empty, err = l.emptyLevels(ctx, l.system.OperatorAt(state, channel), orbitalsOf(l.output)[channel], c.spectrum, count, lowestEmpty); err != nil {
			return found, err
		}
		own.EmptyLevels = empty[:min(count, c.Components()*l.Model.EmptyStates)]
	}
	levels := slices.Concat(own.Eigenvalues, empty)
	if c.States > 0 {
		found.lowest, found.occupied = levels[0], levels[c.States-1]
	}
	if len(levels) > c.States {
		found.empty = levels[c.States]
	}
	return found, nil
}

func (c *calculation) emptyLevels(ctx context.Context, h *hamiltonian.Operator, occupied hamiltonian.Block, start *projector.Spectrum, count int, ceiling float64) ([]float64, error) {
	c.report("empty levels", 0)
	request := projector.EmptyRequest{Count: count, Accuracy: c.SCF.Tolerance} // levels are first order in the SCF's error
	if !math.IsInf(ceiling, 1) {
		request.Ceiling = &ceiling
	}
	empty, err := projector.EmptyLevels(ctx, h, occupied, start, request)
	if err != nil {
		return nil, err
	}
	if empty.Unfinished != "" {
		c.warnOfUnfinishedGap(empty.Unfinished)
	}
	return slices.Clone(empty.Values[:count]), nil
}

// withEmptySpin adds the channel of a spin that has no electron, and so no exchange and no part in the loop.
func (l *loop) withEmptySpin(ctx context.Context, channels []ChannelResult) (_ []ChannelResult, err error) {
	first := l.channels[0]
	if !l.Model.Unrestricted || first.Spin != l.channels[len(l.channels)-1].Spin {
		return channels, nil
	}
	var others []ChannelResult
	for _, c := range l.channels {
		own := l.newChannelResult(hamiltonian.OrbitalChannel{Weight: c.Weight, Spin: -c.Spin, KPoint: c.KPoint})
		if l.Model.EmptyStates > 0 {
			h := l.system.OperatorAtK(densitiesOf(l.output), -c.Spin, c.KPoint)
			none := dense.New(0, h.Grid.Size)
			h.Exchange = nil
			if own.EmptyLevels, err = l.emptyLevels(ctx, h, none, projector.NewSpectrum(h, nil, none, 0), c.Components()*l.Model.EmptyStates, math.Inf(1)); err != nil {
				return nil, err
			}
		}
		others = append(others, own)
	}
	if first.Spin < 0 {
		return append(others, channels...), nil
	}
	return append(channels, others...), nil
}

func (c *calculation) warnOfUnfinishedGap(iteration string) {
	c.warn("for the empty levels, %s stopped at its step limit, so they and the gap are only upper bounds", iteration)
}
