using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Files;

/// <summary>The columns that describe an option, in a chain of quotes and in a batch of contracts alike.</summary>
internal sealed class OptionCells(TextTable table)
{
    public static readonly string[] StrikeHeadings = ["strike", "strike price"];

    // A larger bare number is a count of days, a spreadsheet's serial date or a date without dashes.
    private const double MostYears = 50;

    private static readonly string[] DayHeadings = ["days", "days to expiry", "dte", "maturity days"];

    private readonly int _strike = table.Require(StrikeHeadings);
    private readonly int _maturity = table.Require(
        ["maturity", "expiry", "expiration", "expiry date", "expiration date", "maturity years", "years", .. DayHeadings]);
    private readonly int? _days = table.Find(DayHeadings);
    private readonly int? _type = table.Find("type", "option type", "call put", "put call");
    private readonly int? _exercise = table.Find("exercise", "style", "exercise style");

    /// <summary>Null if the cell is marked as missing.</summary>
    public double? FindStrike(TextRow row) => row.Number(_strike) is null ? null : Strike(row);

    public double Strike(TextRow row) =>
        row.Number(_strike) is > 0 and { } strike ? strike : throw row.Error(_strike, "is not a positive strike");

    public Maturity MaturityOf(TextRow row)
    {
        var text = row.Text(_maturity);
        if (_maturity == _days)
        {
            return Maturity.Find($"{text}d") ?? throw MaturityError(row, "is not a number of days");
        }

        if (Text.ToNumber(text) > MostYears)
        {
            throw MaturityError(row, "is too many years. Write a date as 2026-06-19, and days as 180d or under the heading 'days'");
        }

        return text.Contains(':', StringComparison.Ordinal)
            ? Maturity.On(DateOnly.FromDateTime(row.Time(_maturity)))
            : Maturity.Find(text) ?? throw MaturityError(row, $"is not {Maturity.Forms}");
    }

    public InputException MaturityError(TextRow row, string fault) => row.Error(_maturity, fault);

    /// <summary>Null if there is no such column, or the cell is empty.</summary>
    public OptionType? Type(TextRow row) => Word(row, _type) switch
    {
        "" => null,
        "call" or "c" => OptionType.Call,
        "put" or "p" => OptionType.Put,
        _ => throw row.Error(_type!.Value, "is neither call nor put"),
    };

    /// <summary>Null if there is no such column, or the cell is empty.</summary>
    public ExerciseStyle? Exercise(TextRow row) => Word(row, _exercise) switch
    {
        "" => null,
        "european" or "e" => ExerciseStyle.European,
        "american" or "a" => ExerciseStyle.American,
        _ => throw row.Error(_exercise!.Value, "is neither european nor american"),
    };

    private static string Word(TextRow row, int? column) => column is { } present ? row.Text(present).ToLowerInvariant() : "";
}
