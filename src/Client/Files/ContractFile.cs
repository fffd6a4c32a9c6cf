using CalGrid.Client.Files.Chains;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Files;

/// <summary>A batch of options to price, one a row.</summary>
internal sealed record ContractFile(IReadOnlyList<OptionTerms> Contracts, Findings Findings)
{
    /// <param name="type">For rows that give none.</param>
    /// <param name="exercise">For rows that give none.</param>
    /// <param name="exotic">For rows that give no payoff.</param>
    public static ContractFile Read(string path, ReadOptions options, OptionType type, ExerciseStyle exercise, ExoticTerms? exotic = null)
    {
        using var content = FileSource.OpenPath(path);
        using var table = new DataTable(FileSource.NameOf(path), content, options);
        var columns = new OptionColumns(table, canCountFromDate: true) { TakesBermudan = true };
        var exotics = new ExoticColumns(table);
        table.Load();
        OptionTerms ContractAt(int row)
        {
            var terms = exotics.At(row, exotic);
            var strike = terms?.StandardStrike is { } standard
                ? columns.StrikeAt(row, allowsZero: true) ?? standard
                : columns.RequireStrike(row);
            return new(strike, columns.MaturityAt(row))
            {
                Type = columns.TypeAt(row) ?? type,
                Exercise = columns.ExerciseAt(row) ?? exercise,
                Exotic = terms,
            };
        }

        return new ContractFile([.. Enumerable.Range(0, table.RowCount).Select(ContractAt)], table.Findings);
    }
}
