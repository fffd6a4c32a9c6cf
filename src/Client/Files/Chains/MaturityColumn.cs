using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files.Chains;

/// <summary>A column whose cells are years, lengths with a unit such as 30d, or dates in any form.</summary>
/// <param name="isDays">Whether a bare number is days.</param>
internal sealed class MaturityColumn(DataTable table, int index, bool isDays) : Column(index)
{
    // A larger bare number is a count of days, and from the second bound a serial date or one without dashes.
    private const double MostYears = 50;
    private const double LeastDateNumber = 10_000;

    private const string TooManyYears = "is too many years. Write a date as 2026-06-19, and days as 180d or under the heading 'days'";

    private readonly NumberColumn _numbers = new(table, index);
    private readonly TimeColumn _dates = new(table, index, DateUse.Expiry);
    private readonly Dictionary<int, Maturity> _lengths = [];

    /// <summary>Null if the cell is marked as missing.</summary>
    public Maturity? this[int row] => (_dates.Values[row], _numbers.Values[row]) switch
    {
        ({ Ticks: > 0 } date, _) => Maturity.On(DateOnly.FromDateTime(date)),
        (_, double.NaN) => _lengths.TryGetValue(row, out var length) ? length : (Maturity?)null,
        (_, var days) when isDays => Maturity.Unpack(days, 1),
        (_, var years) => years <= MostYears ? years : throw table.Error(row, Index, Text.Of(years), TooManyYears),
    };

    public override void Add(RowSource row)
    {
        var text = row[Index];
        var isNumber = NumberText.TryParse(text, out var number);
        if (isDays || (isNumber && number.Value < LeastDateNumber))
        {
            _numbers.Add(row);
            _dates.AddMissing();
            return;
        }

        _numbers.AddMissing();
        if (text is [.., 'd' or 'D' or 's' or 'S' or 'y' or 'Y'] && Maturity.Find(text.ToString().Replace(',', '.')) is { } length)
        {
            _lengths[table.RowCount] = length;
            _dates.AddMissing();
        }
        else
        {
            _dates.Add(isNumber || NumberText.IsMissing(text) || DateText.Parse(text) is not null || table.Options.DateFormat is not null
                ? row
                : throw table.Error(row, Index, $"is not {Maturity.Forms}"));
        }
    }
}
