package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"quasiview/internal/render"
	"quasiview/internal/viewer/session"
)

// look is Fyne's theme, a little denser, in the colours that the user chose.
type look struct {
	fyne.Theme
	appearance session.Appearance
}

func (l look) variant(system fyne.ThemeVariant) fyne.ThemeVariant {
	switch l.appearance {
	case session.LightColors:
		return theme.VariantLight
	case session.DarkColors:
		return theme.VariantDark
	default:
		return system
	}
}

func (l look) Color(name fyne.ThemeColorName, system fyne.ThemeVariant) color.Color {
	variant := l.variant(system)
	if name == theme.ColorNameWarning && variant == theme.VariantLight {
		return color.RGBA{R: 170, G: 84, A: 255} // The usual orange is too pale on white.
	}
	if name == theme.ColorNameDisabled || name == theme.ColorNameInputBorder {
		return color.NRGBA{R: 136, G: 136, B: 136, A: 255} // What cannot be changed, and an empty box, must still be seen.
	}
	return l.Theme.Color(name, variant)
}

func (l look) Size(name fyne.ThemeSizeName) float32 {
	switch name {
	case theme.SizeNameText:
		return 13
	case theme.SizeNameCaptionText:
		return 12
	case theme.SizeNameInnerPadding:
		return 6
	default:
		return l.Theme.Size(name)
	}
}

func (w *window) setAppearance(appearance session.Appearance) {
	if w.settings.Appearance = appearance; w.theatre { // Its notices must not glare.
		appearance = session.DarkColors
	}
	w.app.Settings().SetTheme(look{theme.DefaultTheme(), appearance})
}

// sheetTheme matches the pictures to the window.
func (w *window) sheetTheme() render.Theme {
	if (look{appearance: w.settings.Appearance}).variant(w.app.Settings().ThemeVariant()) == theme.VariantDark {
		return render.Dark
	}
	return render.Light
}
