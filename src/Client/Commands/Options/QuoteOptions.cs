using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary>The options of a command that fits models to option quotes.</summary>
internal sealed class QuoteOptions
{
    public Option<double?> Spot { get; } = Flags.Number("--spot", "For quotes: the underlying's price. Default: the file's.");

    public Option<double?> Rate { get; } = Flags.Number(
        "--rate", "For quotes: the rate, a decimal a year. Default: the file's, else from parity.");

    public Option<double?> Dividend { get; } = Flags.Number(
        "--dividend", "For quotes: the dividend yield. Default: as for --rate, else 0.");

    public Option<ExerciseStyle?> Exercise { get; } = Flags.Choice<ExerciseStyle>(
        "--exercise", "For quotes. Default: the file's, else european.", only: [ExerciseStyle.European, ExerciseStyle.American]);

    public Option<string?> Errors { get; } = Flags.Word("--quote-errors", "FILE.csv", "For quotes: write each one's pricing error.");

    public CurveOptions Curve { get; } = new();

    /// <summary>The options that hold for every day of a file.</summary>
    public IEnumerable<Option> ForMarket => [Rate, Dividend, Exercise];

    public IEnumerable<Option> ForCalibration => [Spot, .. ForMarket, .. Curve.All, Errors];

    /// <summary>Runs a calibration with these options, and writes the quotes' errors if they were asked for.</summary>
    /// <param name="files">The inputs, which must not be written over.</param>
    public async Task<int> CalibrateAsync(Session session, IEnumerable<string> files, CalibrateRequest request)
    {
        var errors = session.Get(Errors) is { } path ? session.AlsoWrite(path, Errors.Name) : null;
        if (errors is not null && files.Any(errors.IsSameFileAs))
        {
            throw new InputException("--quote-errors names an input file, which would be overwritten.");
        }

        var answer = await new JobRunner(session).AnswerAsync(request with
        {
            Spot = session.Get(Spot),
            Rate = session.Get(Rate),
            Curve = Curve.Of(session),
            Dividend = session.Get(Dividend),
            Exercise = session.Get(Exercise),
        });
        var result = answer as CalibrateResult;
        session.Show(answer, () => JobRunner.TablesOf(answer), result is null ? null : result.Export);
        if (result is not null)
        {
            var fits = result.Fits.Where(fit => fit.Rmse is not null).ToLookup(fit => Catalog.Find(fit.Model).Data == DataKind.RateQuotes);
            errors?.Write(writer =>
                CsvTable.Write(writer, fits[true].Any() ? RateQuoteReport.Export(fits[true]) : QuoteTables.Export(fits[false])));
        }

        return JobRunner.ExitCodeOf(answer);
    }
}
