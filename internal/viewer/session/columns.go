package session

// column names one of the sets of maps that findings hold.
type column struct {
	heading string // short, for a table or a chart
	// These are for files.
	capture, model string
	frame          int
}

// labelled findings are not one capture's by a model and exactly.
type labelled interface{ columns() []column }

// comparesModel is false for two captures side by side, and for a result file.
func (n *snapshot) comparesModel() bool {
	_, is := n.findings.(labelled)
	return !is
}

// columns names the findings' exact maps and then, unless there is only one set, the model's.
// Of two captures, the open one has the exact maps' place.
func (n *snapshot) columns() []column {
	if l, is := n.findings.(labelled); is {
		return l.columns()
	}
	path, frame := n.shot.info.Path, n.shot.number
	return []column{{"exact", path, exactTitle, frame}, {"model", path, n.job.Method.String(), frame}}
}
