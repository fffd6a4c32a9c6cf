namespace CalGrid.Numerics.Modeling;

/// <summary>A stored fit, by name.</summary>
/// <param name="Instrument">Null for the instrument that is being fitted.</param>
/// <param name="Version">Null for the current one.</param>
internal sealed record FitName(string? Instrument, string Model, int? Version);

/// <summary>A model that is fitted on top of a stored fit of another. It finds that in <see cref="CalibrationOptions.Prior"/>.</summary>
internal interface IPriorModel
{
    /// <summary>The fit that these settings name; null if they name none.</summary>
    FitName? PriorOf(SettingValues settings);
}
