using System.CommandLine;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary>The options of a command that runs a model of the whole curve.</summary>
internal sealed class CurveModelOptions(CommonOptions common)
{
    private readonly CurveOptions _curve = new();
    private readonly Option<string?> _model =
        Flags.Word("--model", "ID", "The model. Default: the one that 'calgrid models' lists for this.");
    private readonly Option<string?> _instrument =
        Flags.Word("--instrument", "ID", "Take the parameters and the curve from this instrument's fit.");
    private readonly Option<int?> _version = Flags.Integer("--version", "The fit's version. Default: the current one.");
    private readonly Option<double?> _rate = Flags.Number("--rate", "A flat rate, a decimal a year, continuously compounded.");
    private readonly Option<int?> _paths = SettingShorthand.Paths();

    public IEnumerable<Option> All =>
        [_model, _instrument, _version, .. _curve.All, _rate, _paths, .. common.Reading.ForRecords, .. common.ForModels];

    /// <param name="shorthands">Settings that flags of their own give; null for a flag that is not there.</param>
    public Request Complete<TResult>(Session session, CurveRequest<TResult> request, params (string Setting, string? Value)[] shorthands)
        where TResult : Result
    {
        var settings = common.SettingsOf(session.Parsed).With(session, _paths);
        foreach (var (setting, value) in shorthands)
        {
            settings.With(setting, value);
        }

        return request with
        {
            Model = session.Get(_model),
            Instrument = session.Get(_instrument),
            Version = session.Get(_version),
            Curve = _curve.Of(session),
            Rate = session.Get(_rate),
            Settings = settings,
            Parameters = common.ParametersOf(session.Parsed),
            Seed = common.SeedOf(session.Parsed),
        };
    }
}
