package render

// Mark is a round value on an axis.
type Mark struct {
	Value float64
	Label string
}

// Marks returns at most count+1 of them within the limits.
func (l Limits) Marks(count int, angle bool) (marks []Mark) {
	for _, v := range l.ticks(count, angle) {
		marks = append(marks, Mark{v, number(v, "")})
	}
	return marks
}

// Including widens the limits to a round number on each side that other passes.
func (l Limits) Including(other Limits) Limits {
	round := Limits{min(l.Low, other.Low), max(l.High, other.High)}.rounded()
	if other.Low < l.Low {
		l.Low = min(l.Low, round.Low)
	}
	if other.High > l.High {
		l.High = max(l.High, round.High)
	}
	return l
}
