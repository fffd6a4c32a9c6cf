using CalGrid.Client.Tests.Cluster;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(CalGrid.Client.Tests.ClustersFirst))]

namespace CalGrid.Client.Tests;

/// <summary>Failures of a cluster take longest and mostly wait for timeouts, so they begin first and the others use the cores.</summary>
public sealed class ClustersFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<TCollection> OrderTestCollections<TCollection>(IReadOnlyCollection<TCollection> testCollections)
        where TCollection : ITestCollection =>
        [
            .. testCollections
                .OrderBy(collection => !collection.TestCollectionDisplayName.Contains(nameof(ClusterFailureTests)))
                .ThenBy(collection => collection.UniqueID, StringComparer.Ordinal),
        ];
}
