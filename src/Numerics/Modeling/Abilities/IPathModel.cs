using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model that simulates returns at regular steps.</summary>
internal interface IPathModel
{
    /// <summary>The real-world law of the steps after the last one that the fit has seen, in the unit of its returns.</summary>
    /// <exception cref="InputException">A parameter is missing or cannot be used.</exception>
    PathProcess CreatePaths(ModelInput input);
}
