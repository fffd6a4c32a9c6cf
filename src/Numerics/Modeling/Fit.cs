using System.Collections.ObjectModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>How well a fit's one-step density forecasts did after its training window, with the parameters frozen.</summary>
/// <param name="Observations">The returns scored.</param>
/// <param name="MeanLogScore">The mean log density of those returns; higher is better.</param>
public sealed record TestScore(int Observations, double MeanLogScore);

/// <summary>What a fit has taken in since it was calibrated, with its parameters frozen.</summary>
/// <param name="Version">The version that was calibrated.</param>
/// <param name="After">The time of the last observation that the calibration saw.</param>
/// <param name="Observations">The returns since then.</param>
/// <param name="MeanLogScore">The mean log density that its forecasts gave them.</param>
public sealed record FitUpdate(int Version, DateTime After, int Observations, double MeanLogScore);

/// <summary>One model fitted to one instrument, with all that is needed to repeat it and to forecast or price from it.</summary>
public sealed record Fit
{
    /// <summary>The instrument's name.</summary>
    public string Instrument { get; init; } = "";

    /// <summary>The model's id.</summary>
    public string Model { get; init; } = "";

    /// <summary>The number, from 1, among the fits of this instrument and model.</summary>
    public int Version { get; init; }

    /// <summary>The terms in the likelihood, or the quotes fitted.</summary>
    public required int Observations { get; init; }

    /// <summary>The time of the first observation fitted; null for undated data.</summary>
    public DateTime? From { get; init; }

    /// <summary>The time of the last observation fitted; null for undated data.</summary>
    public DateTime? To { get; init; }

    /// <summary>The estimates, in the units of the data.</summary>
    public required IReadOnlyDictionary<string, ParameterValue> Parameters { get; init; }

    /// <summary>The standard errors, shaped like the estimates. One that is missing has its reason in <see cref="Warnings"/>.</summary>
    public IReadOnlyDictionary<string, ParameterValue> StandardErrors { get; init; } = ReadOnlyDictionary<string, ParameterValue>.Empty;

    /// <summary>What the user should know before trusting the fit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>False if the fit failed its model's checks. It is then stored, but does not become current unasked.</summary>
    public bool Sound { get; init; } = true;

    /// <summary>True if the fit can be used, but its search had not converged. It never replaces a converged fit as current.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Provisional { get; init; }

    /// <summary>The maximised log-likelihood, in the units of the data; null for a fit to quotes.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>The number of values estimated.</summary>
    public int FreeParameters { get; init; }

    /// <summary>Akaike's criterion, 2k - 2 ln L; lower is better.</summary>
    public double? Aic => (2 * FreeParameters) - (2 * LogLikelihood);

    /// <summary>Schwarz's criterion, k ln n - 2 ln L; lower is better.</summary>
    public double? Bic => (FreeParameters * Math.Log(Observations)) - (2 * LogLikelihood);

    /// <summary>The out-of-sample score; null without a test window.</summary>
    public TestScore? Test { get; init; }

    /// <summary>The root mean squared error of a fit to quotes, in price units.</summary>
    public double? Rmse { get; init; }

    /// <summary>The time of the last observation seen, test window included. Forecasts and prices start here.</summary>
    public DateTime? AsOf { get; init; }

    /// <summary>The observations that have moved the state on since the calibration; null if none has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FitUpdate? Update { get; init; }

    /// <summary>The underlying's price at <see cref="AsOf"/>, if the data gives it.</summary>
    public double? Spot { get; init; }

    /// <summary>The rates and dividend yields that the fit used, if any.</summary>
    public IReadOnlyList<CurvePoint>? Curve { get; init; }

    /// <summary>The value of each setting, defaults included.</summary>
    [JsonConverter(typeof(SettingsConverter))]
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The seed of every random number used.</summary>
    public long Seed { get; init; }

    /// <summary>The id of the dataset, which is the SHA-256 hash of its content.</summary>
    public string Dataset { get; init; } = "";

    /// <summary>The version of CalGrid that made the fit.</summary>
    public string ProductVersion { get; init; } = "";

    /// <summary>The model's state at <see cref="AsOf"/>, such as regime probabilities or the next variance.</summary>
    public JsonElement? State { get; init; }

    /// <summary>The model's own account of the fit; its page in the manual lists the members.</summary>
    public JsonElement? Diagnostics { get; init; }

    /// <summary>What to tell whoever forecasts or prices from it.</summary>
    internal string[] Caveats =>
        Sound ? [] : [$"Version {Version} of the {Model} fit of '{Instrument}' failed its checks; 'calgrid fits show' says why."];

    /// <summary>A new fit becomes current unless it failed its checks, or is provisional where the current one is not.</summary>
    /// <param name="isCurrentProvisional">Null if no fit is current.</param>
    internal static bool BecomesCurrent(bool isSound, bool isProvisional, bool? isCurrentProvisional) =>
        isSound && !(isProvisional && isCurrentProvisional == false);
}
