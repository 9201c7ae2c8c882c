package e2e

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"quasiview/internal/testkit"
)

// Lines are added to the list with each new name, and never changed or removed.
func TestEveryPromisedNameIsKept(t *testing.T) {
	text, err := os.ReadFile("testdata/promised.txt")
	testkit.Must(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	present := slices.Concat(commandsAndFlags(folder(t)), exportedNames(t))
	for _, name := range promised {
		if !slices.Contains(present, name) {
			t.Errorf("gone or changed, which breaks users' programs: %s", name)
		}
	}
	for _, name := range present {
		if !slices.Contains(promised, name) {
			t.Errorf("new; unexport it, or add it to testdata/promised.txt: %s", name)
		}
	}
}

var (
	helpCommand = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)
	helpFlag    = regexp.MustCompile(`(?m)^ +((?:-\w, )?--[a-z-]+)`)
)

func commandsAndFlags(d *desk) (names []string) {
	commands := [][]string{nil}
	for _, match := range helpCommand.FindAllStringSubmatch(d.run(program, "--help"), -1) {
		commands = append(commands, match[1:])
	}
	for _, command := range commands {
		for _, match := range helpFlag.FindAllStringSubmatch(d.run(program, append(command, "--help")...), -1) {
			names = append(names, strings.Join(slices.Concat([]string{"quasiview"}, command, match[1:]), " "))
		}
	}
	return names
}

func exportedNames(t *testing.T) (names []string) {
	paths, _ := filepath.Glob("../*/*.go")
	for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		testkit.Must(t, err)
		add := func(name, detail string) {
			if !slices.ContainsFunc(strings.Split(name, "."), func(part string) bool { return !ast.IsExported(part) }) {
				names = append(names, strings.TrimSpace(file.Name.Name+"."+name+" "+detail))
			}
		}
		ast.Inspect(file, func(node ast.Node) bool {
			switch n := node.(type) {
			case *ast.FuncDecl:
				add(strings.TrimLeft(typesOf(n.Recv)+"."+n.Name.Name, "*."), fmt.Sprintf("(%s) %s", typesOf(n.Type.Params), typesOf(n.Type.Results)))
				return false
			case *ast.ValueSpec:
				for _, name := range n.Names {
					add(name.Name, "")
				}
			case *ast.TypeSpec:
				structure, isStruct := n.Type.(*ast.StructType)
				if !isStruct {
					add(n.Name.Name, types.ExprString(n.Type))
					break
				}
				add(n.Name.Name, "struct")
				for _, field := range structure.Fields.List {
					for _, name := range field.Names {
						add(n.Name.Name+"."+name.Name, types.ExprString(field.Type))
					}
				}
			}
			return true
		})
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func typesOf(fields *ast.FieldList) string {
	if fields == nil {
		return ""
	}
	var list []string
	for _, field := range fields.List {
		list = append(list, slices.Repeat([]string{types.ExprString(field.Type)}, max(1, len(field.Names)))...)
	}
	return strings.Join(list, ", ")
}
