using CalGrid.Numerics;

namespace CalGrid.Grains.Jobs;

/// <summary>The compute threads of one run of one silo.</summary>
/// <param name="Version">The silo's version of CalGrid.</param>
[GenerateSerializer, Immutable, Alias("worker")]
internal readonly record struct Worker(Guid Id, string Version)
{
    /// <summary>During a rolling upgrade a job takes only workers of its grain's release, so that no fit mixes two.</summary>
    public bool IsOfThisRelease => Version == Product.Version;
}
