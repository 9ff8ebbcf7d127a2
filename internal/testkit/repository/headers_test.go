package repository

import (
	"go/ast"
	"go/token"
	"testing"
)

// A change of state is easy to miss in the header of an if or a switch, so it gets a
// statement of its own. A header may declare variables, and may call a function
// whose last result goes to err.
func TestNoHeaderChangesState(t *testing.T) {
	positions := token.NewFileSet()
	for _, name := range filesEndingIn(t, ".go") {
		for node := range ast.Preorder(parseGo(t, positions, name)) {
			var header ast.Stmt
			switch s := node.(type) {
			case *ast.IfStmt:
				header = s.Init
			case *ast.SwitchStmt:
				header = s.Init
			case *ast.TypeSwitchStmt:
				header = s.Init
			}
			if header != nil && changesState(header) {
				t.Errorf("%s: this header changes state; write two statements", positions.Position(header.Pos()))
			}
		}
	}
}

func changesState(header ast.Stmt) bool {
	assignment, ok := header.(*ast.AssignStmt)
	if !ok {
		return true // x++, a send, or a call that is made only for its effect
	}
	last, ok := assignment.Lhs[len(assignment.Lhs)-1].(*ast.Ident)
	return assignment.Tok != token.DEFINE && (!ok || last.Name != "err")
}
