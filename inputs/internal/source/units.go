package source

// BohrPerAngstrom is from the Bohr radius of CODATA 2018.
const BohrPerAngstrom = 1 / 0.529177210903

// AxisNames holds what files and messages call the axes.
var AxisNames = []string{"x", "y", "z"}
