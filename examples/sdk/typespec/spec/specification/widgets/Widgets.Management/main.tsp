import "@typespec/http";

using Http;

@service(#{ title: "Widgets" })
namespace Widgets;

model Widget {
  id: string;
  color: string;
}

@route("/widgets") @get op list(): Widget[];
@route("/widgets/{id}") @delete op remove(@path id: string): void;
