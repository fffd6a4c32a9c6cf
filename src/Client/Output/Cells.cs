using System.Globalization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Output;

/// <summary>Turns the cells of a table into text.</summary>
internal static class Cells
{
    public static bool IsNumberColumn(IEnumerable<IReadOnlyList<object?>> rows, int column) =>
        rows.All(row => row[column] is null or double or int or long);

    /// <summary>Null if the cell has no value.</summary>
    /// <param name="format">The format of a real number; null for every digit.</param>
    public static string? ToText(object? cell, string? format) => cell switch
    {
        null => null,
        double number when !double.IsFinite(number) => null,
        double number => format is null ? Text.Of(number) : number.ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e'),
        DateTime time => Text.Of(time),
        DateOnly date => Text.Of(date),
        bool flag => flag ? "true" : "false",
        Enum choice => Json.NameOf(choice),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
    };

    public static string ToSecond(DateTime time) => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
