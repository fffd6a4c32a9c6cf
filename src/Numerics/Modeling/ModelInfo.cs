using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>What a model declares about itself. Help and validation come from it.</summary>
/// <param name="Id">The name that requests use.</param>
/// <param name="Summary">One line of help.</param>
/// <param name="Data">The data that the model is fitted to.</param>
/// <param name="Capabilities">What it can do: calibrate, forecast, price, simulate, swaptions, mortgages.</param>
/// <param name="Settings">The choices that a user makes.</param>
/// <param name="Parameters">The values that a fit estimates.</param>
public sealed record ModelInfo(
    string Id,
    string Summary,
    DataKind Data,
    IReadOnlyList<string> Capabilities,
    IReadOnlyList<SettingInfo> Settings,
    IReadOnlyList<ParameterInfo> Parameters)
{
    /// <summary>Every kind of data that it can be fitted to, the usual one first.</summary>
    public IReadOnlyList<DataKind> Accepts { get; init; } = [Data];

    /// <summary>The name of a file among the project's samples that it can be fitted to.</summary>
    public string Sample { get; init; } = "";

    /// <summary>The contracts that it prices.</summary>
    public IReadOnlyList<ContractKind> Contracts { get; init; } = [];
}

/// <summary>A choice that the user makes and a fit does not estimate, such as the number of starts.</summary>
/// <param name="Name">The name after <c>--set</c>.</param>
/// <param name="Default">The value used when none is given, as it would be typed; null if there is none.</param>
/// <param name="Allowed">The values allowed, in words.</param>
/// <param name="Help">One line of help.</param>
public sealed record SettingInfo(string Name, string? Default, string Allowed, string Help);

/// <summary>A value that a fit estimates.</summary>
/// <param name="Name">The name after <c>--param</c>, and in a fit.</param>
/// <param name="Unit">The unit, in words; empty for a pure number.</param>
/// <param name="Help">One line of help.</param>
public sealed record ParameterInfo(string Name, string Unit, string Help)
{
    /// <summary>The least value allowed, included.</summary>
    public double? Minimum { get; init; }

    /// <summary>The greatest value allowed, included.</summary>
    public double? Maximum { get; init; }

    /// <summary>Whether a request may give the value. Vectors and matrices that are only estimated may not be given.</summary>
    public bool CanBeGiven { get; init; } = true;
}
