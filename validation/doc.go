// Package validation measures the engine against itself and against the literature: Compare sets
// GC-ALB beside planewaves, Scan varies deck keys, and Validate recomputes the tables of Li and
// Lin, "Globally Constructed Adaptive Local Basis Set for Spectral Projectors of Second Order
// Differential Operators".
//
// The package prints nothing. When the context carries several ranks, each must make the same call.
package validation
