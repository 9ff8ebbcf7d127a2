package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
)

func newExportCommand() *cobra.Command {
	var data string
	cmd := &cobra.Command{
		Use:   "export --data FOLDER",
		Short: "Write a history as CSV, a row for each segment and tick",
		Long: `Write a history to stdout as CSV, with a row for each segment and tick:

  time,segment,level,block,partition

An unknown level is empty. A segment on an island has island-N for its partition.`,
		Example: `  tailback export --data history > history.csv
  tailback export --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 | gzip > rush.csv.gz`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if data == "" {
				return usagef("give --data, the folder of a stored history")
			}
			_, request, err := parseRequest(cmd.Flags())
			if err != nil {
				return err
			}
			h, err := store.OpenReadOnly(data)
			if err != nil {
				return err
			}
			return errors.Join(blameFlag(query.Export(cmd.Context(), cmd.OutOrStdout(), h, request)), h.Close())
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "the `folder` of a stored history")
	addWindowFlags(cmd.Flags())
	return cmd
}
