package consumer

// For the tests that publish, which cannot be inside this package.
var (
	SpanNetwork, NetworkFrom, SpanOf, Numbered = spanNetwork, networkFrom, spanOf, numbered
	EachKind, OptionsUnder                     = eachKind, optionsUnder
	Gathering, Allocated                       = gathering, allocated
	AllKinds, RandomOfKind                     = allKinds, randomOfKind
)
