using System.Text.RegularExpressions;
using CalGrid.Client.Files.Histories;
using CalGrid.Client.Files.Parsing;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Rates;

/// <summary>Joins the series of a curve's maturities into <see cref="YieldCurves"/> in decimals.</summary>
internal sealed partial class CurveReader
{
    private readonly List<(double Years, Series Series)> _maturities;
    private readonly CurveQuoting _quoting;
    private readonly bool _isPercent;
    private readonly string _file;

    /// <param name="heading">That of the values; for a wide file, that of its first maturity.</param>
    /// <param name="hasPercentSigns">Whether any cell had one.</param>
    public CurveReader(IEnumerable<SymbolData> maturities, string heading, bool hasPercentSigns, Findings findings)
    {
        _maturities =
            [.. maturities.Select(own => (Years: Tenors.Years(own.Symbol!)!.Value, (Series)own.Data())).OrderBy(own => own.Years)];
        (_quoting, _file) = (QuotingOf(Letters.Key(heading)), findings.File);
        _isPercent = _quoting != CurveQuoting.Discount && (hasPercentSigns || heading.Contains('%', StringComparison.Ordinal)
            || RateUnits.ArePercent(_maturities.SelectMany(own => own.Series.Values), mayBeRounded: _maturities[0].Series.Times.IsEmpty));
        var meaning = _quoting switch
        {
            CurveQuoting.Par => "par yields with half-yearly coupons",
            CurveQuoting.Zero => "continuously compounded zero rates",
            CurveQuoting.Forward => "continuously compounded forwards",
            CurveQuoting.SimpleForward => "simple forwards",
            _ => "discount factors",
        };
        findings.Detect("values", _isPercent ? $"{meaning}, in percent" : meaning);
        findings.Note($"the curve is read as {findings.Detected["values"]}.");
        if (!_isPercent
            && _quoting != CurveQuoting.Discount
            && RateUnits.Doubt(_maturities.SelectMany(own => own.Series.Values)) is { } doubt)
        {
            findings.Warn($"the rates {doubt}. If they are percent, put a % after a rate.");
        }
    }

    /// <exception cref="InputException">A maturity is given twice.</exception>
    public YieldCurves Read()
    {
        var maturities = Ends();
        var repeated = maturities.Zip(maturities.Skip(1)).Where(pair => pair.First.Years == pair.Second.Years).Select(pair => pair.First)
            .Concat(maturities.Where(own => own.Series.Times.IsEmpty && own.Series.Values.Length > 1));
        foreach (var (years, _) in repeated)
        {
            throw new InputException($"{_file} gives the maturity of {years:G6} years twice.");
        }

        DateTime[] times = [.. maturities.SelectMany(own => own.Series.Times).Distinct().Order()];
        var values = new double[Math.Max(times.Length, 1) * maturities.Count];
        Array.Fill(values, double.NaN);
        foreach (var (column, (_, series)) in maturities.Index())
        {
            foreach (var (index, value) in series.Values.Index())
            {
                var row = series.Times.IsEmpty ? 0 : Array.BinarySearch(times, series.Times[index]);
                values[(row * maturities.Count) + column] = _isPercent ? value / 100 : value;
            }
        }

        return new YieldCurves([.. times], [.. maturities.Select(own => own.Years)], [.. values], _quoting);
    }

    private static CurveQuoting QuotingOf(string heading)
    {
        bool Has(params string[] words) => words.Any(word => heading.Contains(word, StringComparison.Ordinal));
        return Has("discount") || heading == "df" ? CurveQuoting.Discount
            : Has("simple", "libor") ? CurveQuoting.SimpleForward
            : Has("forward", "fwd") ? CurveQuoting.Forward
            : Has("zero", "spot", "sveny") || SpotRate().IsMatch(heading) ? CurveQuoting.Zero
            : CurveQuoting.Par;
    }

    // Forwards that begin with a maturity of 0 are listed by the start of their period, and the last is as long as the one before.
    private List<(double Years, Series Series)> Ends() =>
        _maturities[0].Years > 0 ? _maturities
        : _quoting is CurveQuoting.Forward or CurveQuoting.SimpleForward
            ? [.. _maturities.Skip(1).Select(own => own.Years).Append((2 * _maturities[^1].Years) - _maturities[^2].Years)
                .Zip(_maturities, (end, own) => (end, own.Series))]
            : _maturities[1..];

    // The ECB's name for a zero rate, as in SR_10Y.
    [GeneratedRegex("^sr$|sr[0-9]")]
    private static partial Regex SpotRate();
}
