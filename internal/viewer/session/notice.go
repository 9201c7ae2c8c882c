package session

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"quasiview/internal/mueller/pipeline"
)

// readingTime is the least that the notice of a bad frame stays.
const readingTime = 3 * time.Second

// passingNotice is one that goes when its cause does.
type passingNotice struct {
	text  string
	lasts func() bool // It needs the mutex.
}

// Notify sets the notice, which an empty text removes.
func (s *Session) Notify(text string) { s.notifyWhile(text, func() bool { return true }) }

func (s *Session) notifyWhile(text string, lasts func() bool) {
	s.locked(func() { s.doc.notice, s.passing = text, passingNotice{text, lasts} })
	s.changed()
}

// untilNextFrame lasts until a good frame has come.
func (s *Session) untilNextFrame() func() bool {
	since := time.Now()
	return func() bool { return time.Since(since) < readingTime || s.doc.feed.last.Before(since) }
}

// Notice returns the latest notice.
func (s *Session) Notice() string {
	return get(s, func() string {
		if text := s.doc.notice; text != "" && text == s.passing.text && !s.passing.lasts() {
			s.doc.notice = ""
		}
		return s.doc.notice
	})
}

// untilAnotherChoice lasts while the model and the engine stay as they are.
func (s *Session) untilAnotherChoice() func() bool {
	then := s.Choices()
	return func() bool { return s.choices.Model == then.Model && s.choices.Engine == then.Engine }
}

var flagMention = regexp.MustCompile(`(\bgive |\bleave out )?\B--([a-z][a-z0-9-]*)( \w+)?`)

// NameControls words a message for the window, with each flag's control in its
// place. A flag that has no control stays.
func NameControls(message string) string {
	return flagMention.ReplaceAllStringFunc(message, func(mention string) string {
		parts := flagMention.FindStringSubmatch(mention)
		verb, name, next := map[string]string{"give ": "set ", "leave out ": "clear "}[parts[1]], parts[2], parts[3]
		if control, found := map[string]string{"engine": "Model › Engine ›", "weights": "Model › Use my own weights"}[name]; found {
			return verb + control + next
		}
		for _, s := range new(pipeline.Options).Settings() {
			if s.Name != name || s.Label == "" {
				continue
			}
			if value := strings.TrimSpace(next); slices.Contains(s.Choices, value) {
				return verb + "“" + s.Label + ": " + value + "” in the Capture tab"
			}
			return verb + "“" + s.Label + "” in the Capture tab" + next
		}
		return mention
	})
}
