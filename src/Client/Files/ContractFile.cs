using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Files;

/// <summary>Reads a batch of options to price, one a row.</summary>
internal static class ContractFile
{
    /// <param name="type">For rows that give none.</param>
    /// <param name="exercise">For rows that give none.</param>
    public static IReadOnlyList<OptionTerms> Read(string path, OptionType type, ExerciseStyle exercise)
    {
        using var table = TextTable.Open(path);
        var cells = new OptionCells(table);
        List<OptionTerms> contracts =
        [
            .. table.Rows().Select(row => new OptionTerms(cells.Strike(row), cells.MaturityOf(row))
            {
                Type = cells.Type(row) ?? type,
                Exercise = cells.Exercise(row) ?? exercise,
            }),
        ];
        return contracts.Count > 0 ? contracts : throw new InputException($"{path} has headings but no contracts.");
    }
}
