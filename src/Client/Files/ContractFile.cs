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
    public static ContractFile Read(string path, ReadOptions options, OptionType type, ExerciseStyle exercise)
    {
        using var content = FileSource.OpenPath(path);
        using var table = new DataTable(FileSource.NameOf(path), content, options);
        var columns = new OptionColumns(table, canCountFromDate: true);
        table.Load();
        OptionTerms ContractAt(int row) => new(columns.RequireStrike(row), columns.MaturityAt(row))
        {
            Type = columns.TypeAt(row) ?? type,
            Exercise = columns.ExerciseAt(row) ?? exercise,
        };
        return new ContractFile([.. Enumerable.Range(0, table.RowCount).Select(ContractAt)], table.Findings);
    }
}
