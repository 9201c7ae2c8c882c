package shaders

import (
	"os/exec"
	"strings"
	"testing"

	"quasiview/quasisvd"
)

// Real drivers are stricter than Mesa, so Khronos's compiler has the last word.
func validate(t *testing.T, name, source string) {
	cmd := exec.Command("glslangValidator", "--stdin", "-S", "comp")
	cmd.Stdin = strings.NewReader(source)
	if output, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(output), "WARNING") {
		t.Errorf("%s: %v (`make test` installs glslang-tools)\n%s", name, err, output)
	}
	if i := strings.IndexFunc(source, func(r rune) bool { return r > 127 }); i >= 0 {
		t.Errorf("%s: some drivers refuse text that is not ASCII, at %.20q", name, source[i:])
	}
}

func TestEveryShaderIsValidGLSL(t *testing.T) {
	validate(t, "matmul", MatMul)
	for _, model := range quasisvd.Models() {
		if !model.Info().Comparison {
			validate(t, model.String(), Source(model, false))
			validate(t, model.String()+" with factors", Source(model, true))
		}
	}
}
