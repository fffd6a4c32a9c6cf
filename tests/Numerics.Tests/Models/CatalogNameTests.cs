using CalGrid.Numerics.Models;

namespace CalGrid.Numerics.Tests.Models;

public sealed class CatalogNameTests
{
    [Fact]
    public void EveryParameter_IsCamelCase() => Assert.All(
        Catalog.All.SelectMany(model => model.Sides).SelectMany(side => side.Parameters),
        parameter => Assert.Matches("^[a-z][a-z0-9]*([A-Z][a-z0-9]+)*$", parameter.Name));

    [Fact]
    public void EverySetting_IsKebabCase() => Assert.All(
        Catalog.All.SelectMany(model => model.Sides).SelectMany(side => side.Settings),
        setting => Assert.Matches("^[a-z][a-z0-9]*(-[a-z0-9]+)*$", setting.Name));
}
