package scf

// Trait is one named property of a model, in a form that compares exactly.
type Trait struct {
	Name, Value string
}
