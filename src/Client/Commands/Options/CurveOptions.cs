using System.CommandLine;
using CalGrid.Numerics;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary>The options that name a discount curve.</summary>
internal sealed class CurveOptions
{
    private readonly Option<string?> _curve = Flags.Word(
        "--curve",
        "FILE|ID",
        "A discount curve in place of a flat rate: a file of yields or forwards, or an instrument with a discount-curve fit.");

    private readonly Option<DateOnly?> _date = Flags.Date(
        "--curve-date", "The day of that file's curve. Default: that of the quotes or the valuation, else its last.");

    public IEnumerable<Option> All => [_curve, _date];

    /// <summary>Null if no curve is named.</summary>
    public CurveChoice? Of(Session session) => (session.Get(_curve), session.Get(_date)) switch
    {
        (null, null) => null,
        (null, _) => throw new InputException("--curve-date picks a row of a file of curves. Name the file with --curve."),
        ({ } name, var date) when IsPath(name) => new CurveChoice { Dataset = session.ReadCurve(name), Date = date },
        ({ } name, var date) => new CurveChoice { Instrument = name, Date = date },
    };

    private static bool IsPath(string name) =>
        name == "-" || File.Exists(name)
        || Path.GetExtension(name).ToLowerInvariant() is ".csv" or ".txt" or ".tsv" or ".xlsx" or ".gz" or ".zip";
}
